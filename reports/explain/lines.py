"""A line's net CVT in one hour, and the two rows of `cvt.csv` that are not lines."""

import pandas as pd

from auctions.networks.calc.network import line_names
from portal.tables.day import LINES
from portal.text import Text
from portal.web.display import mw, usd
from reports.explain import evidence, rules
from reports.explain.charges import CALCULATION
from reports.explain.links import Links
from reports.explain.pieces import (
    Explanation,
    Formula,
    Section,
    Term,
    at_hour,
    filled,
    in_mw,
    in_usd,
    in_usd_per_mwh,
    the_row,
)
from reports.summaries.published import PublishedDay
from reports.widgets.listings import Listing, Row
from settlement.charges.calc.tables import CVT, ROUNDING, UNCONNECTED

_CREDIT = Text("The compensation account receives {amount}.", "La Cuenta General de Compensación recibe {amount}.")
_DEBIT = Text("The compensation account pays {amount}.", "La Cuenta General de Compensación paga {amount}.")
_NOT_LINES = {
    ROUNDING: Text(
        "This row is no line. Every amount is computed from rounded prices and energies, and then rounded itself; "
        "this is what is left over, so that the hour balances to the cent.",
        "Esta fila no es una línea. Cada monto se calcula con precios y energías redondeados y luego se redondea; "
        "esto es lo que sobra para que la hora cuadre al centavo.",
    ),
    UNCONNECTED: Text(
        "This row is no line. It is the rent of rights whose two nodes were not connected, which no line collects.",
        "Esta fila no es una línea. Es la renta de los derechos cuyos nodos no estaban conectados, que ninguna línea "
        "recauda.",
    ),
}
_MEANING = Text(
    "A line collects the price difference on the regional energy that it carries. Out of that come the rent of the "
    "rights that cross it and the energy that it loses.",
    "Una línea recauda la diferencia de precios sobre la energía regional que lleva. De ahí salen la renta de los "
    "derechos que la cruzan y la energía que pierde.",
)


def explain_line(day: PublishedDay, period: int, name: str) -> Explanation:
    row = the_row(day.table(CVT, period=period, line=name))
    answer = (_DEBIT if row["net_cents"] < 0 else _CREDIT).format(amount=in_usd(abs(row["net_cents"])))
    title = at_hour(Text("Net CVT of {name}", "CVT neto de {name}").format(name=name), period)
    if name not in _NOT_LINES:
        return Explanation(title, [answer], [_calculation(day, row), evidence.binding_limits(day, period)])
    rent = day.charges[(day.charges["period"] == period) & (day.charges["concept"] == "RC")]
    hours_rent = evidence.section_of(evidence.charges(day, rent)) if name == UNCONNECTED else None
    return Explanation(title, [answer], [Section(CALCULATION, [_NOT_LINES[name]], rule=rules.CVT), hours_rent])


def line_listing(day: PublishedDay, rows: pd.DataFrame) -> Listing:
    """A table of lines with their net CVT, the largest amounts first."""
    rows = rows.sort_values("net_cents", key=abs, ascending=False, kind="stable")
    links = dict.fromkeys(("line", "net_cents"), Links(day.pk).line)
    return Listing("lines", CVT.title, (CVT["line"], CVT["net_usd"]), rows, links, totalled=True)


def _calculation(day: PublishedDay, row: Row) -> Section:
    words = Text(
        "(regional flow − flow of rights) × (end price − start price) − extra loss × (start price + end price) ÷ 2",
        "(flujo regional − flujo de derechos) × (precio final − precio inicial) − pérdida adicional × "
        "(precio inicial + precio final) ÷ 2",
    )
    start, end = usd(row["from_price_cents"]), usd(row["to_price_cents"])
    loss = f"{row['extra_loss_mw']:.6f}".replace("-", "−")
    flows = mw(row["regional_flow_kw"]), mw(row["rights_flow_kw"])
    numbers = filled("({} − {}) × ({} − {}) − {} × ({} + {}) ÷ 2", *flows, end, start, loss, start, end)
    lines, to = day.table(LINES), Links(day.pk)
    ends = {**the_row(lines[line_names(lines) == row["line"]]), "period": row["period"]}
    labels = {"from": Text("Start price", "Precio inicial"), "to": Text("End price", "Precio final")}
    flow = to.limit({**row, "constraint": row["line"]})
    terms = [
        Term(Text("Regional flow", "Flujo regional"), in_mw(row["regional_flow_kw"]), flow),
        Term(
            Text("Flow of the rights that earn rent", "Flujo de los derechos con renta"), in_mw(row["rights_flow_kw"])
        ),
        Term(Text("Loss beyond the national one", "Pérdida adicional a la nacional"), f"{loss} MW"),
        *(
            Term(text, in_usd_per_mwh(row[f"{k}_price_cents"]), to.price(ends, f"{k}_node"))
            for k, text in labels.items()
        ),
    ]
    return Section(CALCULATION, [_MEANING], [Formula(words, numbers, in_usd(row["net_cents"]))], terms, rule=rules.CVT)
