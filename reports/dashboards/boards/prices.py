"""Each country's price over time, and its three parts."""

from collections.abc import Callable

import pandas as pd

from auctions.predispatch.calc.tables import PRICES
from portal.market import AREA_NAMES, PERIODS, each_day
from portal.text import Text
from portal.web import display
from portal.web.sentences import sentence
from portal.web.templatetags.istmo import hour
from reports.dashboards import figures
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards.paths import country_name, north_to_south
from reports.summaries import queries
from reports.summaries.calc import digest
from reports.summaries.calc.digest import PRICED
from reports.summaries.models import CountryHour, CountryPrices, frame_of
from reports.widgets import columns
from reports.widgets.calc.spans import DAY, Span
from reports.widgets.listings import Headline, Listing, Row
from reports.widgets.selection import Selection, address

MOST_DAYS_BY_HOUR = 7
PRICE = PRICES["price"]
PARTS = tuple(PRICES[name] for name in ("energy", "loss", "congestion"))
_MEAN = "explain:mean"
_TITLE = Text("Prices by country", "Precios por país")


def hourly(selection: Selection) -> Panel:
    span = selection.span
    found = CountryHour.objects.filter(date__range=(span.first, span.last), **selection.only("area"))
    rows = north_to_south(frame_of(found, "date", "period", "area", *PRICED), "date", "period")
    rows["place"] = [_moment(day, period) for day, period in zip(rows["date"], rows["period"], strict=True)]

    def mean(row: Row) -> str:
        return Selection(Span(row["date"], row["date"]), {"period": row["period"]}).address(_MEAN, row["area"])

    shown = (DAY, columns.HOUR, columns.COUNTRY, PRICE, *PARTS)
    table = Listing("prices", _TITLE, shown, rows, dict.fromkeys(PRICED, mean))
    places = [_moment(day, period) for day in each_day(span.first, span.last) for period in PERIODS]
    places = [place for place in places if rows["place"].min() <= place <= rows["place"].max()] if len(rows) else []
    drawn_days = len(places) / len(PERIODS)
    ticks = "%H:%M" if span.days == 1 else "%d/%m" if drawn_days > 4 else "%H:%M<br>%d/%m"
    axis = figures.date_axis(ticks, "%d/%m/%Y %H:%M")
    link = _of_a_point() + "first={day}&last={day}&period={hour}"
    note = Text(
        "Hour by hour. Where the lines part, a limit is full.",
        "Hora por hora. Donde las líneas se separan hay una restricción llena.",
    )
    if "area" in selection.chosen:
        note = Text("Hour by hour.", "Hora por hora.")
    finding = _range_in_words(rows, lambda row: f"{row['date']:%d/%m} " * (span.days > 1) + hour(row["period"]))
    return Panel(table, figures.country_lines(table, PRICE, places, axis, link), note, finding=finding)


def over_time(selection: Selection) -> Panel:
    """Each country's price: by the hour over a few days, and else its mean by day or by month."""
    return hourly(selection) if selection.span.days <= MOST_DAYS_BY_HOUR else _by_step(selection)


def _range_in_words(rows: pd.DataFrame, moment: Callable[[Row], str]) -> str:
    """The lowest and the highest price drawn, each with the first place and time at which it stood."""
    if rows.empty:
        return sentence("No price was published.", "No se publicó ningún precio.")
    several = rows["area"].nunique() > 1
    low, high = (rows.iloc[place] for place in (rows["price_cents"].argmin(), rows["price_cents"].argmax()))
    if low["price_cents"] == high["price_cents"]:
        price = display.usd(low["price_cents"])
        return sentence("The price stayed at {price} USD/MWh.", "El precio se mantuvo en {price} USD/MWh.", price=price)
    return sentence(
        "The price ranged from {low} USD/MWh ({cheap}) to {high} ({dear}).",
        "El precio varió entre {low} USD/MWh ({cheap}) y {high} ({dear}).",
        low=display.usd(low["price_cents"]),
        high=display.usd(high["price_cents"]),
        cheap=f"{country_name(low)}, " * several + moment(low),
        dear=f"{country_name(high)}, " * several + moment(high),
    )


def parts_in_words(where: str, row: Row) -> str:
    """A price, with what congestion and losses add to the price of energy."""
    return sentence(
        "{where}: {price} USD/MWh, of which {congestion} is congestion and {loss} losses.",
        "{where}: {price} USD/MWh, de los que {congestion} son congestión y {loss} pérdidas.",
        where=where,
        **{name: display.usd(row[f"{name}_cents"]) for name in ("price", "congestion", "loss")},
    )


def country_means(selection: Selection) -> pd.DataFrame:
    sums = CountryPrices.objects.over(selection.span).filter(**selection.only("area")).by("area")
    return north_to_south(digest.means(sums, sums["hours"]))


def build(selection: Selection) -> Board | None:
    means = country_means(selection)
    if means.empty:
        return None

    def country(row: Row) -> str:
        return Selection(selection.span).address(_MEAN, row["area"])

    title = Text("The three parts of the price", "Los tres componentes del precio")
    parts = Listing("parts", title, (columns.COUNTRY, PRICE, *PARTS), means, dict.fromkeys(PRICED, country))
    note = Text(
        "Energy is the price at the network's reference node. Losses and congestion make each country differ from it.",
        "La energía es el precio en el nodo de referencia de la red. Las pérdidas y la congestión apartan de él "
        "a cada país.",
    )
    chart = figures.ranking(parts, lambda row: display.area(row["area"]), part_series(), stacked=True)
    headlines = [
        Headline(AREA_NAMES[row["area"]], display.usd(row["price_cents"]), "USD/MWh", country(row))
        for row in means.to_dict("records")
    ]
    dearest = means.iloc[means["price_cents"].argmax()]
    where = sentence("Highest mean, in {name}", "Mayor promedio, en {name}", name=country_name(dearest))
    finding = parts_in_words(where if len(means) > 1 else country_name(dearest), dearest)
    return Board(headlines, [over_time(selection), Panel(parts, chart, note, finding=finding)])


def part_series() -> list[figures.Bars]:
    colours = (figures.SECOND, figures.ACCENT, figures.THIRD)
    return [figures.Bars(figures.name_of(part), part, colour) for part, colour in zip(PARTS, colours, strict=True)]


def _by_step(selection: Selection) -> Panel:
    span = selection.span
    sums = CountryPrices.objects.over(span).filter(**selection.only("area")).by_step(span, "area")
    rows = north_to_south(digest.means(sums, sums["hours"]).assign(place=sums["date"]), "date")

    def step(row: Row) -> str:
        return Selection(span.step(row["date"])).address(_MEAN, row["area"])

    table = Listing("prices", _TITLE, (span.column, columns.COUNTRY, PRICE, *PARTS), rows, dict.fromkeys(PRICED, step))
    steps = "D" if span.by_day else "MS"
    places = pd.date_range(rows["date"].min(), rows["date"].max(), freq=steps).date.tolist() if len(rows) else []
    link = _of_a_point() + figures.step_query(span)
    note = (
        Text("Each day's mean.", "Promedio de cada día.")
        if span.by_day
        else Text("Each month's mean.", "Promedio de cada mes.")
    )
    chart = figures.country_lines(table, PRICE, places, figures.step_axis(places, span.label), link)
    return Panel(table, chart, note, finding=_range_in_words(rows, lambda row: span.label(row["date"])))


def _of_a_point() -> str:
    return address(_MEAN, "AREA").replace("AREA", "{area}") + "?"


def _moment(day: object, period: int) -> str:
    return f"{day} {period:02d}:00"


DASHBOARD = Dashboard(
    "prices",
    Text("Prices", "Precios"),
    _TITLE,
    Text("What does energy cost in each country?", "¿Cuánto cuesta la energía en cada país?"),
    Text(
        "The regional market's day-ahead price in each country, as the plain mean of its nodes.",
        "El precio ex ante del mercado regional en cada país, como promedio simple de sus nodos.",
    ),
    Text(
        "Prices are in USD/MWh. A positive part raises the price, and a negative one lowers it. An hour with no "
        "price is a gap.",
        "Precios en USD/MWh. Un componente positivo sube el precio y uno negativo lo baja. Una hora sin precio "
        "queda en blanco.",
    ),
    ("first", "last", "area"),
    build,
    counts_days=True,
    usual=lambda: queries.latest_days(MOST_DAYS_BY_HOUR),
)
