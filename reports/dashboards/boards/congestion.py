"""Hours of congestion: which limits fill up, and when."""

import pandas as pd

from portal.exact import divide
from portal.text import Text
from portal.web.sentences import sentence
from reports.dashboards import figures, findings
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards.paths import limit_in_words
from reports.summaries import queries
from reports.summaries.models import Congestion, Periods
from reports.widgets import columns
from reports.widgets.listings import Headline, Listing, Row
from reports.widgets.names import limit_name
from reports.widgets.selection import Selection, in_words

_HOURS = columns.CONGESTED


def congested_hours(selection: Selection, periods: pd.DataFrame) -> Headline:
    out_of = Text("of {hours} hours", "de {hours} horas").format(hours=f"{periods['hours'].sum():,}")
    label = Text("Congestion in the region", "Congestión en la región")
    url = Selection(selection.span).address("explain:total", "congestion")
    return Headline(label, f"{periods['congested_hours'].sum():,}", out_of, url)


def by_limit(selection: Selection) -> Panel:
    limits = queries.congestion(selection).by("constraint").sort_values("hours", ascending=False, kind="stable")
    limits["shadow_price_cents"] = divide(limits["shadow_price_cents"], limits["hours"])

    def of_limit(row: Row) -> str:
        return selection.narrowed(constraint=row["constraint"]).address("explain:total", "congestion")

    shown = (columns.LIMIT, _HOURS, columns.price("shadow_price", "Mean shadow price", "Precio sombra promedio"))
    links = dict.fromkeys(("hours", "shadow_price_cents"), of_limit)
    table = Listing("limits", Text("Congestion by limit", "Congestión por restricción"), shown, limits, links, True)
    finding = sentence("No limit was congested.", "Ninguna restricción tuvo congestión.")
    if len(limits):
        name, hours = findings.at_most(limits, "hours", limit_in_words)
        finding = sentence(
            "Full most often: {name}, in {hours:,} of {all:,} hours.",
            "Lo que más se llenó: {name}, en {hours:,} de {all:,} horas.",
            name=name,
            hours=hours,
            all=queries.published_count(selection.span)[1],
        )
    return Panel(table, figures.ranking(table, limit_in_words, figures.series_of(_HOURS)), finding=finding)


def build(selection: Selection) -> Board | None:
    span, ranked = selection.span, by_limit(selection)
    limits = ranked.table.frame
    if limits.empty:
        return None

    def of_hour(row: Row) -> str:
        return selection.narrowed(span.step(row["date"]), period=row["period"]).address("explain:total", "congestion")

    shown = (span.column, columns.HOUR, _HOURS)
    cells = queries.congestion(selection).by_step(span, "period")
    by_hour = Listing("hours", Text("When", "Cuándo"), shown, cells, {"hours": of_hour}, totalled=True)
    periods = Periods.objects.over(span).by_step(span)
    places = pd.date_range(
        periods["date"].min(), periods["date"].max(), freq="D" if span.by_day else "MS"
    ).date.tolist()
    link = figures.open_ended(selection, "explain:total", "congestion") + "period={y}&" + figures.step_query(span)
    worst = limits.iloc[0]
    headlines = [
        congested_hours(selection, periods),
        Headline(Text("Limits that filled up", "Restricciones que se llenaron"), str(len(limits)), url="#limits"),
        Headline(
            Text("Most often: {limit}", "La más frecuente: {limit}").format(limit=limit_name(worst["constraint"])),
            f"{worst['hours']:,}",
            Text("hours", "horas"),
            ranked.table.links["hours"](worst),
        ),
    ]
    heat = figures.heat_map(cells, places, _HOURS, figures.step_axis(places, span.label), link)
    darker = Text("The darker, the more limits were full.", "Cuanto más oscuro, más restricciones estuvieron llenas.")
    of_the_day = cells.groupby("period", as_index=False)[["hours"]].sum()
    hours, most = findings.at_most(of_the_day, "hours", lambda row: in_words("period", row["period"]))
    finding = sentence(
        "Limits filled up most at {hours}: {most:,} times out of {all:,}.",
        "Las restricciones se llenaron más a las {hours}: {most:,} veces de {all:,}.",
        hours=hours,
        most=most,
        all=cells["hours"].sum(),
    )
    return Board(headlines, [ranked, Panel(by_hour, heat, darker, finding=finding)])


DASHBOARD = Dashboard(
    "congestion",
    Text("Congestion", "Congestión"),
    Text("Hours of congestion", "Horas de congestión"),
    Text("Where does the network run out of room, and when?", "¿Dónde y cuándo se queda la red sin capacidad?"),
    Text(
        "The hours in which a line or a transfer limit was full while the market wanted to send more through it.",
        "Las horas en que una línea o un límite de transferencia estuvo lleno y el mercado quería pasar más.",
    ),
    Text(
        "Each limit counts its own hours. A shadow price is what one more MW of room would be worth, and is "
        "never negative.",
        "Cada restricción cuenta sus propias horas. El precio sombra es lo que valdría un MW más de capacidad y "
        "nunca es negativo.",
    ),
    ("first", "last", "area", "constraint"),
    build,
    counts_days=True,
    options=lambda span: {"constraint": Congestion.objects.over(span).values_list("constraint", flat=True).distinct()},
    empty=Text(
        "No published hour was congested in this selection.",
        "Ninguna hora publicada tuvo congestión en esta selección.",
    ),
)
