"""A country's mean price: years lead to months, months to days, a day to its hours and an hour to its nodes."""

from dataclasses import replace

from django.http import Http404

from auctions.predispatch.calc.tables import PRICES
from portal.market import AREA_NAMES
from portal.tables.day import NODE, NODES
from portal.text import Text
from portal.web.display import usd
from reports.explain import rules
from reports.explain.charges import CALCULATION
from reports.explain.links import Links
from reports.explain.pieces import Explanation, Formula, Section, filled, in_usd_per_mwh, the_row
from reports.explain.prices import three_parts
from reports.summaries.calc import digest
from reports.summaries.models import CountryHour, CountryPrices, frame_of
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Listing, Row
from reports.widgets.selection import Selection

_SHOWN = tuple(PRICES[name] for name in ("price", "energy", "loss", "congestion"))
_TITLE = Text("Mean price in {area}", "Precio promedio en {area}")
_FOR_DISPLAY = Text(
    "A country's price is a plain mean, for comparison only. Every charge uses the price of its own node.",
    "El precio de un país es un promedio simple y solo sirve para comparar. Cada cargo usa el precio de su nodo.",
)
_OF_NODES = Text("sum of the nodes' prices ÷ nodes with a price", "suma de los precios nodales ÷ nodos con precio")
_OF_HOURS = Text("sum of the hourly means ÷ hours with a price", "suma de los promedios horarios ÷ horas con precio")


def explain_mean(area: str, selection: Selection) -> Explanation:
    span, period = selection.span, selection.chosen.get("period")
    if area not in AREA_NAMES or (period is not None and span.days > 1):
        raise Http404
    listing = _steps(area, span) if period is None else _nodes(area, span, period)
    title, rows = _TITLE.format(area=AREA_NAMES[area]), listing.frame
    if rows.empty:
        return Explanation(title, [Text("No price has been published.", "No hay precios publicados.")], [])
    sums = rows[[*digest.PRICED, "count"]].astype("int64").sum().to_frame().T
    total, mean = the_row(sums), the_row(digest.means(sums, sums["count"]))
    numbers = filled("{} ÷ {}", usd(total["price_cents"]), f"{total['count']:,}")
    formula = Formula(_OF_HOURS if period is None else _OF_NODES, numbers, in_usd_per_mwh(mean["price_cents"]))
    listing = replace(listing, frame=digest.means(rows, rows["count"]), minor=[part.name for part in _SHOWN[1:]])
    section = Section(CALCULATION, [_FOR_DISPLAY], [formula, three_parts(mean)], listing=listing, rule=rules.PRICE)
    return Explanation(title, [], [section])


def _steps(area: str, span: Span) -> Listing:
    """The hours, days or months behind a country's mean price. Each row has the sums of its `count` hours."""
    if span.days == 1:
        hours = CountryHour.objects.filter(date=span.first, area=area).order_by("period")
        key, rows = columns.HOUR, frame_of(hours, "date", "period", *digest.PRICED).assign(count=1)
    else:
        sums = CountryPrices.objects.over(span).filter(area=area).by_step(span)
        key, rows = span.column, sums.rename(columns={"hours": "count"})

    def part(row: Row) -> str:
        hour = {"period": row["period"]} if "period" in row else {}
        return Selection(span.step(row["date"]), hour).address("explain:mean", area)

    return Listing("parts", CALCULATION, (key, *_SHOWN), rows, {"price_cents": part})


def _nodes(area: str, span: Span, period: int) -> Listing:
    if (day := PublishedDay.current(span.first)) is None:
        raise Http404
    rows = day.table(PRICES, period=period).merge(day.table(NODES, area=area), on="node").assign(count=1)
    return Listing("parts", CALCULATION, (NODE, NODES["name"], *_SHOWN), rows, {"price_cents": Links(day.pk).price})
