"""The map of one day, with a frame for each hour. The page holds them all, so that its slider needs no request."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from auctions.predispatch.calc.tables import CONSTRAINTS
from portal.market import AREAS, BORDERS
from portal.text import Text
from portal.web import display
from portal.web.language import say
from portal.web.schemas import records
from portal.web.sentences import listed, sentence
from portal.web.templatetags.istmo import hour
from reports.dashboards import map_layout
from reports.dashboards.board import Panel
from reports.explain.links import Links
from reports.summaries.models import CountryHour
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.listings import Listing, Row
from reports.widgets.names import limit_name
from reports.widgets.selection import address

_SHOWN = (
    columns.HOUR,
    columns.LIMIT,
    *(CONSTRAINTS[name] for name in ("flow_mw", "min_mw", "max_mw")),
    columns.yes_no("full", "Full", "Llena"),
    columns.price("north", "Price to the north", "Precio al norte"),
    columns.price("south", "Price to the south", "Precio al sur"),
)


def map_panel(day: PublishedDay, period: int) -> Panel:
    """The map, opened at `period`. One scale of colours serves the whole day, so that its hours can be compared."""
    to, limits = Links(day.pk), day.table(CONSTRAINTS)
    prices: dict[int, dict[str, int]] = {p: {} for p in day.periods}
    for p, area, cents in CountryHour.objects.filter(date=day.date).values_list("period", "area", "price_cents"):
        prices.setdefault(p, {})[area] = cents
    every = [cents for hourly in prices.values() for cents in hourly.values()]
    scale = min(every, default=0), max(every, default=0)
    names = list(BORDERS)
    flows = sorted(
        records(limits[limits["constraint"].isin(names)]), key=lambda r: (r["period"], names.index(r["constraint"]))
    )
    rows = [row | _at_the_ends(row, prices[row["period"]]) for row in flows]
    congested = limits[(limits["binding"] != "") & (limits["shadow_price_cents"] > 0)]
    others = records(congested.loc[~congested["constraint"].isin(names), ["period", "constraint"]])
    frames = {
        p: _frame(day, p, prices[p], scale, *([row for row in part if row["period"] == p] for part in (rows, others)))
        for p in sorted(day.periods)
    }
    title = Text("Prices and flows on {day:%d/%m/%Y}", "Precios y flujos del {day:%d/%m/%Y}").format(day=day.date)
    frame = pd.DataFrame(rows, columns=[column.field for column in _SHOWN], dtype=object)
    frame = frame.astype({column.field: column.dtype for column in _SHOWN})
    table = Listing("map", title, _SHOWN, frame, {"flow_kw": to.limit}, minor=("min_mw", "max_mw"))
    layout, now = map_layout.drawn_map(row["constraint"] for row in rows), frames[period]
    chart = {
        "box": layout["box"],
        "shapes": [shape | now["places"].get(shape["area"], {}) for shape in layout["shapes"]],
        "labels": [label | now["places"][label["area"]] for label in layout["labels"]],
        "dials": [{"code": name, "at": layout["dials"][name]} | dial for name, dial in now["borders"].items()],
        "scale": {"shades": ",".join(map_layout.SHADES), "lowest": scale[0], "highest": scale[1]} if every else None,
        "frames": list(frames.values()),
        "now": now,
        "place": list(frames).index(period),
    }
    return Panel(table, chart, finding=now["finding"], drawing="dashboards/map.html")


def _at_the_ends(row: Row, prices: Mapping[str, int]) -> dict[str, Any]:
    north, south = BORDERS[row["constraint"]]
    return {"full": bool(row["binding"]), "north_cents": prices.get(north), "south_cents": prices.get(south)}


def _frame(
    day: PublishedDay,
    period: int,
    prices: Mapping[str, int],
    scale: tuple[int, int],
    flows: Sequence[Row],
    others: Sequence[Row],
) -> dict[str, Any]:
    """All that changes from hour to hour. `others` are the congested limits that are not borders."""
    to = Links(day.pk)
    borders = {row["constraint"]: _border(row, to) for row in flows}
    query = address("explain:mean", "AREA", first=day.date, last=day.date, period=period)
    places = {
        area: {
            "price": display.usd(prices.get(area)),
            "shade": map_layout.shade(prices.get(area), *scale),
            "url": query.replace("AREA", area) if area in prices else "",
        }
        for area in AREAS
    }
    full = [border["name"] for border in borders.values() if border["full"]]
    return {
        "period": period,
        "hour": hour(period),
        "finding": f"{_prices_in_words(period, prices)} {_full_in_words(full, len(others))}",
        "places": places,
        "borders": borders,
        "others": [{"name": say(limit_name(row["constraint"])), "url": to.limit(row)} for row in others],
        "is_full": bool(full or others),
        "url": to.hour({"period": period}),
    }


def _border(row: Row, to: Links) -> dict[str, Any]:
    """A border's flow against its limit. The limit that counts is the one in the direction of the flow."""
    flow, ends = row["flow_kw"], BORDERS[row["constraint"]]
    northward = flow < 0 or (not flow and row["binding"] == "min")
    bound = row["min_kw"] if northward else row["max_kw"]
    sender, receiver = ends[::-1] if northward else ends
    percent = None if bound is None else min(100, 100 * abs(flow) // abs(bound)) if bound else 100
    carried = f"{abs(flow) / 1000:,.1f}"
    if bound is not None:
        carried = sentence("{flow} of {limit:,.1f}", "{flow} de {limit:,.1f}", flow=carried, limit=abs(bound) / 1000)
    return {
        "name": f"{display.area(sender)} → {display.area(receiver)}",
        "carried": f"{carried} MW",
        "percent": percent or 0,
        "full": row["full"],
        "url": to.limit(row),
    } | map_layout.dial(row["constraint"], flow, percent)


def _prices_in_words(period: int, prices: Mapping[str, int]) -> str:
    if not prices:
        return sentence("At {hour} no country had a price.", "A las {hour} ningún país tuvo precio.", hour=hour(period))
    low, high = min(prices.values()), max(prices.values())
    cheap, dear = (listed([display.area(a) for a in AREAS if prices.get(a) == cents]) for cents in (low, high))
    values = {"hour": hour(period), "low": display.usd(low), "high": display.usd(high), "cheap": cheap, "dear": dear}
    if low == high:
        return sentence(
            "At {hour} energy cost {low} USD/MWh in {cheap}.",
            "A las {hour} la energía costó {low} USD/MWh en {cheap}.",
            **values,
        )
    return sentence(
        "At {hour} energy cost from {low} USD/MWh in {cheap} to {high} in {dear}.",
        "A las {hour} la energía costó desde {low} USD/MWh en {cheap} hasta {high} en {dear}.",
        **values,
    )


def _full_in_words(full: Sequence[str], others: int) -> str:
    if full:
        return sentence("Full: {names}.", "Al límite: {names}.", names=listed(full))
    if others:
        return sentence(
            "No border was full, but another limit was.", "Ninguna frontera se llenó, pero sí otra restricción."
        )
    return sentence("No border was full.", "Ninguna frontera se llenó.")
