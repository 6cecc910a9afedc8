"""The energy that each country took from the region, and gave to it."""

from portal.text import Text
from portal.web import display
from portal.web.sentences import sentence
from reports.dashboards import figures, findings
from reports.dashboards.board import Panel
from reports.dashboards.boards import paths
from reports.summaries.models import CountryTrade
from reports.summaries.periodic import unfilled_days
from reports.widgets import columns
from reports.widgets.listings import Listing
from reports.widgets.selection import Selection

IMPORTED = columns.power("imported", "Imported", "Importado", "MWh")
EXPORTED = columns.power("exported", "Exported", "Exportado", "MWh")
_TITLE = Text("Trade with the region", "Intercambio con la región")
_NETTED = Text(
    "Scheduled over its borders, net in each hour: energy that only crosses a country does not count.",
    "Programado en sus fronteras, neto en cada hora: no cuenta la energía que solo cruza un país.",
)
_NONE = Text("No energy was traded over a border.", "No se intercambió energía por ninguna frontera.")


def unfilled(selection: Selection) -> list[str]:
    """The caveat of days that an earlier release published, and whose trade is still to be summarised."""
    if not (days := unfilled_days().filter(date__range=(selection.span.first, selection.span.last)).count()):
        return []
    en = "Published days whose trade is not summarised yet: {days:,}."
    return [sentence(en, "Días publicados con el intercambio aún sin resumir: {days:,}.", days=days)]


def over_time(selection: Selection) -> Panel:
    """One country's trade, by day or by month."""
    span, area = selection.span, selection.chosen["area"]
    rows = CountryTrade.objects.over(span).filter(area=area).by_step(span)
    table = Listing("trade", _TITLE, (span.column, IMPORTED, EXPORTED), rows, totalled=True)
    imported, exported = rows["imported_kw"].sum(), rows["exported_kw"].sum()
    balance = (
        Text("a net importer", "importador neto") if imported > exported else Text("a net exporter", "exportador neto")
    )
    finding = sentence(
        "{area} was {balance}: it imported {imported} MWh and exported {exported}.",
        "{area} fue {balance}: importó {imported} MWh y exportó {exported}.",
        area=display.area(area),
        balance=Text("in balance", "neutral") if imported == exported else balance,
        imported=display.mw(imported),
        exported=display.mw(exported),
    )
    if rows.empty:
        finding = sentence("Its trade is not summarised yet.", "Su intercambio aún no está resumido.")
    chart = figures.bars_by_step(table, span, figures.series_of(IMPORTED, EXPORTED))
    return Panel(table, chart, _NETTED, half=True, finding=finding)


def by_country(selection: Selection) -> Panel:
    rows = paths.north_to_south(CountryTrade.objects.over(selection.span).by("area"))
    table = Listing("trade", _TITLE, (columns.COUNTRY, IMPORTED, EXPORTED), rows, totalled=True)
    finding = sentence(*_NONE)
    if rows["imported_kw"].any():
        (buyer, bought), (seller, sold) = (
            findings.at_most(rows, column.field, paths.country_name) for column in (IMPORTED, EXPORTED)
        )
        finding = sentence(
            "Largest exports: {seller}, {sold} MWh. Largest imports: {buyer}, {bought} MWh.",
            "Mayor exportación: {seller}, {sold} MWh. Mayor importación: {buyer}, {bought} MWh.",
            **{"seller": seller, "sold": display.mw(sold), "buyer": buyer, "bought": display.mw(bought)},
        )
    elif rows.empty:
        finding = sentence("Trade is not summarised yet.", "El intercambio aún no está resumido.")
    chart = figures.ranking(table, paths.country_name, figures.series_of(IMPORTED, EXPORTED))
    return Panel(table, chart, _NETTED, half=True, finding=finding)
