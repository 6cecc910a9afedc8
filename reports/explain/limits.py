"""A line or a transfer limit in one hour: how full it was, what that cost, and what it cut."""

from auctions.predispatch.calc.tables import CONSTRAINTS, FLOWS, REDUCTIONS
from portal.market import AREA_NAMES, BORDERS, TRANSFER_LIMITS
from portal.tables.day import LIMITS
from portal.tables.directions import DIRECTIONS, direction_name, responsibility
from portal.text import Text
from portal.web.display import mw
from reports.explain import evidence, rules
from reports.explain.links import Links
from reports.explain.pieces import (
    Explanation,
    Formula,
    Section,
    Term,
    at_hour,
    filled,
    first_row,
    in_mw,
    in_usd_per_mwh,
    the_row,
)
from reports.summaries.published import PublishedDay
from reports.widgets.listings import Row
from reports.widgets.names import limit_name

_CONGESTED = Text(
    "It was full, at {flow}. One more MW of room would have been worth {shadow}.",
    "Estuvo llena, con {flow}. Un MW más de capacidad habría valido {shadow}.",
)
_REACHED = Text(
    "It stood at its limit, at {flow}, but more room would have been worth nothing.",
    "Estuvo en su límite, con {flow}, pero más capacidad no habría tenido valor.",
)
_FREE = Text("It carried {flow}, with room to spare.", "Llevó {flow}, con capacidad de sobra.")
_CUT = Text(
    "Before the market cleared, firm contracts asked for more than it could carry, and were cut.",
    "Antes del predespacho, los contratos firmes pedían más de lo que podía llevar y fueron reducidos.",
)
_YES = Text("Yes", "Sí")
_PLAIN, _ONE_WAY = Text("{label}", "{label}"), Text("{label}, {way}", "{label}, {way}")


def explain_limit(day: PublishedDay, period: int, name: str) -> Explanation:
    listed = first_row(day.table(CONSTRAINTS, period=period, constraint=name))
    row = listed or the_row(day.table(FLOWS, period=period, line=name))
    shadow = row.get("shadow_price_cents")
    state = _CONGESTED if shadow else _REACHED if row.get("binding") else _FREE
    answer = [state.format(flow=in_mw(row["flow_kw"]), shadow=in_usd_per_mwh(shadow))]
    reduced = day.table(REDUCTIONS, period=period, constraint=name)["contract"]
    cuts = day.cuts[(day.cuts["period"] == period) & day.cuts["contract"].isin(reduced)]
    sections = [
        _flow(day, name, row),
        evidence.section_of(evidence.cuts(day, cuts)),
        evidence.marginal_offers(day, period) if shadow else None,
        evidence.outages(day, period),
    ]
    return Explanation(at_hour(limit_name(name), period), answer + [_CUT] * bool(len(cuts)), sections)


def stated_cause(day: PublishedDay, period: int, name: str, direction: str = "") -> list[Term]:
    """The responsible area, exemption and cause that were filed with a transfer limit.

    With no `direction`, each direction's are given if they differ.
    """
    filed = first_row(day.table(LIMITS, period=period, constraint=name)) or {}
    ways = {way: responsibility(filed, way) for way in DIRECTIONS if direction in ("", way)}
    alike = len(set(ways.values())) == 1
    terms = []
    for way, (area, exempt, cause) in list(ways.items())[: 1 if alike else None]:
        said = {"responsible_area": AREA_NAMES.get(area), "exempt": _YES if exempt else None, "cause": cause}
        wording = _PLAIN if alike else _ONE_WAY
        terms += [
            Term(wording.format(label=LIMITS[column].label, way=direction_name(name, way)), value)
            for column, value in said.items()
            if value
        ]
    return terms


def _flow(day: PublishedDay, name: str, row: Row) -> Section:
    words = Text("national flow + regional trade", "flujo nacional + intercambio regional")
    numbers = filled("{} + {}", mw(row["national_flow_kw"]), mw(row["flow_kw"] - row["national_flow_kw"]))
    bounds = {"min_kw": Text("Minimum", "Mínimo"), "max_kw": Text("Maximum", "Máximo")}
    unlimited = Text("No limit", "Sin límite")
    terms = [Term(label, unlimited if row[f] is None else in_mw(row[f])) for f, label in bounds.items() if f in row]
    terms += stated_cause(day, row["period"], name)
    if name not in TRANSFER_LIMITS:
        terms.append(
            Term(Text("Net CVT of the line", "CVT neto de la línea"), name, Links(day.pk).line({**row, "line": name}))
        )
    rule = rules.TRANSFER_LIMIT if name in TRANSFER_LIMITS else None
    formula = Formula(words, numbers, in_mw(row["flow_kw"]))
    return Section(Text("The flow", "El flujo"), [_sign(name)], [formula], terms, rule=rule)


def _sign(name: str) -> Text:
    if name in BORDERS:
        return Text("Positive is north to south.", "Positivo es de norte a sur.")
    if name not in TRANSFER_LIMITS:
        return Text("Positive is from the line's first node to its second.", "Positivo es del primer nodo al segundo.")
    if name.startswith("EXP"):
        return Text("Positive is export, and negative import.", "Positivo es exportación y negativo, importación.")
    return Text("Positive is import, and negative export.", "Positivo es importación y negativo, exportación.")
