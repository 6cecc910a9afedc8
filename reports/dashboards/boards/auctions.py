"""The results of the auctions of rights, across calls. Each call's own page has its bids and its verification."""

from collections.abc import Sequence

import pandas as pd

from auctions.rights.calc.inputs import SALE
from auctions.rights.models import Award, Call
from portal.months import add_months
from portal.tables.schema import Column
from portal.text import Text
from portal.web import display
from reports.dashboards import figures, findings
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards.paths import country_name, north_to_south, path_name, ranked
from reports.summaries import queries
from reports.summaries.models import summed
from reports.widgets import columns
from reports.widgets.calc.comparisons import percent
from reports.widgets.calc.spans import MONTH, Span, month_end
from reports.widgets.listings import Headline, Listing, Row
from reports.widgets.selection import Selection, address

_AWARDED = columns.power("awarded", "Awarded", "Asignado")
_ROUTE = "explain:awards"
_MOST_MONTHS_AT_FIRST = 24


def build(selection: Selection) -> Board | None:
    rows = summed(
        queries.awards(selection), ["month", "call_code", "origin", "area", "kind"], ["asked_kw", "kw", "payment_cents"]
    )
    if rows.empty:
        return None
    bought = rows["kind"] != SALE
    rows = rows.assign(date=rows["month"], asked_kw=rows["asked_kw"] * bought, awarded_kw=rows["kw"] * bought)
    asked, awarded = rows["asked_kw"].sum(), rows["awarded_kw"].sum()

    months = _table(
        selection,
        rows,
        "months",
        Text("Asked for and awarded", "Solicitado y asignado"),
        [MONTH],
        [_AWARDED, columns.ASKED],
    )
    revenue = _table(
        selection,
        rows,
        "revenue",
        Text("Revenue, by country of withdrawal", "Ingresos, por país de retiro"),
        [MONTH, columns.COUNTRY],
    )
    routes = _table(
        selection,
        rows,
        "paths",
        Text("Revenue by path", "Ingresos por trayecto"),
        [columns.ORIGIN, columns.DESTINATION],
    )
    calls = _table(selection, rows, "calls", Text("Revenue by call", "Ingresos por convocatoria"), [columns.CALL])
    countries = _table(selection, rows, "countries", revenue.title, [columns.COUNTRY])
    by_country = figures.bars(revenue, _month, figures.by_country(revenue, columns.PAYMENT), stacked=True)
    paid = figures.series_of(columns.PAYMENT)
    headlines = [
        Headline(
            Text("Revenue", "Ingresos"), display.usd(rows["payment_cents"].sum()), "USD", selection.address(_ROUTE)
        ),
        Headline(
            Text("Awarded, of the MW asked for", "Asignado, de los MW solicitados"),
            f"{100 * awarded / asked:.1f}" if asked else display.MISSING,
            "%",
            "#months",
        ),
        Headline(Text("Calls", "Convocatorias"), str(len(calls.frame)), url=address("calls:list")),
    ]
    panels = [
        Panel(
            months,
            figures.bars(months, _month, figures.series_of(_AWARDED, columns.ASKED)),
            Text(
                "Admitted bids to buy, in each month of validity.",
                "Solicitudes de compra admitidas, en cada mes de vigencia.",
            ),
            finding=_awarded_in_words(months.frame),
        ),
        Panel(revenue, by_country, finding=findings.leader(countries, columns.PAYMENT, country_name)),
        ranked(routes, path_name, paid),
        ranked(calls, _call, paid),
    ]
    return Board(headlines, panels)


def _awarded_in_words(months: pd.DataFrame) -> str:
    asked, awarded = months["asked_kw"].sum(), months["awarded_kw"].sum()
    if not asked:
        return findings.sentence("Nobody bid to buy.", "Nadie ofertó para comprar.")
    return findings.sentence(
        "{share} of the MW asked for were awarded. Months in which some were refused: {short} of {all}.",
        "Se asignó el {share} de los MW solicitados. Meses en que no se asignó todo: {short} de {all}.",
        share=percent(awarded, asked),
        short=(months["awarded_kw"] < months["asked_kw"]).sum(),
        all=len(months),
    )


def _call(row: Row) -> str:
    return str(row["call_code"])


def _month(row: Row) -> str:
    return display.cell(MONTH, row["date"])


def _table(
    selection: Selection,
    rows: pd.DataFrame,
    name: str,
    title: Text,
    keys: Sequence[Column],
    amounts: Sequence[Column] = (columns.PAYMENT,),
) -> Listing:
    """The awards added up by `keys`: in the order of their months if they have them, and else largest first."""
    names, sums = [key.field for key in keys], [column.field for column in amounts]
    table = rows.groupby(names, as_index=False)[sums].sum()
    if "date" not in names:
        table = table.sort_values(sums, ascending=False, kind="stable")
    elif "area" in names:
        table = north_to_south(table, "date")

    def parts(row: Row) -> str:
        span = Span(row["date"], month_end(row["date"])) if "date" in names else None
        return selection.narrowed(span, **{k: row[k] for k in names if k != "date"}).address(_ROUTE)

    links = {**dict.fromkeys(sums, parts), "call_code": lambda row: address("calls:results", row["call_code"])}
    return Listing(name, title, (*keys, *amounts), table, links, totalled=columns.PAYMENT in amounts)


def _usual() -> Span:
    months = queries.extent(Award.objects.all(), "month")
    if months is None:
        return queries.latest_days(30)
    return Span(max(months.first, add_months(months.last, 1 - _MOST_MONTHS_AT_FIRST)), month_end(months.last))


DASHBOARD = Dashboard(
    "auctions",
    Text("Auctions", "Subastas"),
    Text("Auctions of rights", "Subastas de derechos"),
    Text(
        "How much transmission was sold ahead, and for what?",
        "¿Cuánta transmisión se vendió por adelantado y a cuánto?",
    ),
    Text(
        "The transmission rights awarded in the published calls, in the months in which they are valid.",
        "Los derechos de transmisión asignados en las convocatorias publicadas, en los meses en que rigen.",
    ),
    Text(
        "Revenue is positive when agents pay it, and is net of what those who sold a right received. A month "
        "counts whole.",
        "Los ingresos son positivos cuando los pagan los agentes, y netos de lo que cobran quienes venden un "
        "derecho. Cada mes cuenta entero.",
    ),
    ("first", "last", "area", "origin", "call_code"),
    build,
    usual=_usual,
    options=lambda span: {"call_code": Call.objects.published().values_list("code", flat=True)},
    empty=Text(
        "No published call awarded rights for this selection.",
        "Ninguna convocatoria publicada asignó derechos en esta selección.",
    ),
)
