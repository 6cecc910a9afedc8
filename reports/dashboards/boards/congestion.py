"""Hours of congestion: which limits fill up, and when."""

import pandas as pd

from portal.exact import divide
from portal.text import Text
from portal.web.language import say
from reports.dashboards import figures
from reports.dashboards.board import Board, Dashboard, Panel
from reports.summaries import queries
from reports.summaries.models import Congestion, Periods
from reports.widgets import columns
from reports.widgets.listings import Headline, Listing, Row
from reports.widgets.names import limit_name
from reports.widgets.selection import Selection

_HOURS = columns.CONGESTED


def congested_hours(selection: Selection, periods: pd.DataFrame) -> Headline:
    out_of = Text("of {hours} hours", "de {hours} horas").format(hours=f"{periods['hours'].sum():,}")
    label = Text("Congestion in the region", "Congestión en la región")
    url = Selection(selection.span).address("explain:total", "congestion")
    return Headline(label, f"{periods['congested_hours'].sum():,}", out_of, url)


def build(selection: Selection) -> Board | None:
    span, rows = selection.span, queries.congestion(selection)
    limits = rows.by("constraint").sort_values("hours", ascending=False, kind="stable")
    if limits.empty:
        return None
    limits["shadow_price_cents"] = divide(limits["shadow_price_cents"], limits["hours"])

    def of_limit(row: Row) -> str:
        return selection.narrowed(constraint=row["constraint"]).address("explain:total", "congestion")

    def of_hour(row: Row) -> str:
        return selection.narrowed(span.step(row["date"]), period=row["period"]).address("explain:total", "congestion")

    shown = (columns.LIMIT, _HOURS, columns.price("shadow_price", "Mean shadow price", "Precio sombra promedio"))
    links = dict.fromkeys(("hours", "shadow_price_cents"), of_limit)
    by_limit = Listing("limits", Text("By limit", "Por restricción"), shown, limits, links, totalled=True)
    shown_by_hour = (span.column, columns.HOUR, _HOURS)
    cells = rows.by_step(span, "period")
    by_hour = Listing("hours", Text("When", "Cuándo"), shown_by_hour, cells, {"hours": of_hour}, totalled=True)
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
            of_limit(worst),
        ),
    ]
    ranked = figures.ranking(by_limit, lambda row: say(limit_name(row["constraint"])), figures.series_of(_HOURS))
    heat = figures.heat_map(cells, places, _HOURS, figures.step_axis(places, span.label), link)
    darker = Text("The darker, the more limits were full.", "Cuanto más oscuro, más restricciones estuvieron llenas.")
    return Board(headlines, [Panel(by_limit, ranked), Panel(by_hour, heat, darker)])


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
    options=lambda span: {"constraint": Congestion.objects.over(span).values_list("constraint", flat=True).distinct()},
    empty=Text(
        "No published hour was congested in this selection.",
        "Ninguna hora publicada tuvo congestión en esta selección.",
    ),
)
