"""A page for each country: what it caused, what it bore, its prices, its trade and its hours of restriction."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from django.utils.text import slugify

from portal.market import AREA_NAMES
from portal.text import Text
from portal.web import display
from portal.web.charts import AREA_COLOURS
from portal.web.sentences import sentence
from reports.dashboards import figures, findings
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards import leads, paths, prices, trade
from reports.restrictions.queries import restricted_hours
from reports.summaries import queries
from reports.summaries.models import Periods
from reports.widgets import columns
from reports.widgets.listings import Headline, Listing
from reports.widgets.selection import Selection, address

_HOURS = columns.count("restricted", "Hours of restriction", "Horas de restricción")


def build(area: str, days: Selection) -> Board | None:
    selection, span = days.narrowed(area=area), days.span
    published = Periods.objects.over(span).by_step(span).set_index("date")["hours"]
    costs = leads.caused(selection, "date")
    if published.empty and costs.empty:
        return None
    steps = pd.Index(sorted({*published.index, *costs["date"]}), name="date")
    caused, bore, hours = _caused(selection, costs, steps), _bore(selection), _restricted(selection, steps)
    means = prices.country_means(selection)
    headlines = [
        *(
            Headline(figures.name_of(c), display.usd(costs[c.field].sum()), "USD", leads.explained(c, selection))
            for c in leads.measures(costs)
        ),
        paths.headline(
            selection, bore.table.frame, columns.REDUCED, Text("Firm energy lost", "Energía firme perdida"), "MWh"
        ),
        Headline(
            Text("Mean price", "Precio promedio"),
            display.usd(means["price_cents"].iloc[0]) if len(means) else display.MISSING,
            "USD/MWh",
            Selection(span).address("explain:mean", area) * bool(len(means)),
        ),
        Headline(_HOURS.label, f"{hours.table.frame['restricted'].sum():,}", "h", "#restricted"),
    ]
    timeline = replace(prices.over_time(selection), more=selection.address("dashboards:prices"))
    timeline = replace(timeline, table=replace(timeline.table, title=Text("Its prices", "Sus precios")))
    panels = [caused, bore, hours, timeline, replace(trade.over_time(selection), half=False)]
    return Board(headlines, panels, caveats=[*leads.unfinished(selection), *trade.unfilled(selection)])


def _caused(selection: Selection, costs: pd.DataFrame, steps: pd.Index) -> Panel:
    span, shown = selection.span, leads.measures(costs)
    fields = [column.field for column in shown]
    with_cost = [column for column in shown if costs[column.field].any()]
    rows = costs.set_index("date")[fields].reindex(steps if with_cost else steps[:0], fill_value=0).reset_index()
    links = leads.links(shown, lambda row: selection.narrowed(span.step(row["date"])))
    table = Listing("caused", Text("What it caused", "Lo que causó"), (span.column, *shown), rows, links, totalled=True)
    finding = " ".join(findings.peak(table, span, column) for column in with_cost) or sentence(
        "No cost is put down to its restrictions.", "No se atribuye ningún costo a sus restricciones."
    )
    is_indicative = leads.INDICATIVE in shown
    return Panel(
        table,
        figures.bars_by_step(table, span, leads.series(shown)),
        leads.NOT_ADDED if is_indicative else None,
        finding=finding,
        indicative=leads.BILLED not in shown,
        more=selection.address("dashboards:carn"),
    )


def _bore(selection: Selection) -> Panel:
    """The firm energy that its buyers lost, under each limit that cut it, whoever set that limit."""
    rows = queries.path_amounts(selection).by("constraint")
    cut, title = rows[rows["constraint"] != ""], Text("What it bore", "Lo que soportó")
    table = paths.grouped(selection, cut, "bore", title, [columns.LIMIT], (columns.REDUCED, columns.REFUND))
    finding = sentence("No firm contract into it was cut.", "No se redujo ningún contrato firme hacia el país.")
    if len(cut):
        limit, most = findings.at_most(cut, "reduced_kw", paths.limit_in_words)
        finding = sentence(
            "Its buyers lost {lost} MWh of firm energy. The limit that cut most: {limit}, with {most}.",
            "Sus compradores perdieron {lost} MWh de energía firme. Lo que más redujo: {limit}, con {most}.",
            **{"lost": display.mw(cut["reduced_kw"].sum()), "limit": limit, "most": display.mw(most)},
        )
    note = Text(
        "Contracts into the country also paid {cmorc} USD for transmission (CMORC).",
        "Además, los contratos hacia el país pagaron {cmorc} USD por transmisión (CMORC).",
    ).format(cmorc=display.usd(rows["cmorc_cents"].sum()))
    chart = figures.ranking(table, paths.limit_in_words, figures.series_of(columns.REDUCED))
    return Panel(table, chart, note, half=True, finding=finding, more=selection.address("dashboards:refunds"))


def _restricted(selection: Selection, steps: pd.Index) -> Panel:
    span, area = selection.span, selection.chosen["area"]
    found = restricted_hours(span, area)
    days = (
        pd.Series(list(found.values()), dtype="int64").groupby(span.steps(pd.Series(list(found), dtype=object))).sum()
    )
    rows = days.reindex(steps if found else steps[:0], fill_value=0).rename("restricted").reset_index()

    def link(row: Mapping[str, Any]) -> str:
        part = span.step(row["date"])
        return address("dashboards:carn", first=part.first, last=part.last, area=area)

    table = Listing("restricted", _HOURS.label, (span.column, _HOURS), rows, {"restricted": link}, totalled=True)
    note = Text(
        "Hours in which a limit of its own, not exempt, cut a firm contract or had a cost.",
        "Horas en que un límite propio, no eximido, redujo un contrato firme o tuvo un costo.",
    )
    chart = figures.bars_by_step(table, span, [figures.Bars(display.area(area), _HOURS, AREA_COLOURS[area])])
    return Panel(table, chart, note, half=True, finding=findings.peak(table, span, _HOURS))


DASHBOARDS = tuple(
    Dashboard(
        slugify(name.en),
        name,
        name,
        Text("", ""),
        Text(
            "What {name}'s restrictions cost the region, what the country bore in turn, and its prices and trade.",
            "Lo que costaron a la región las restricciones de {name}, lo que soportó el país, sus precios y su "
            "intercambio.",
        ).format(name=name),
        Text(
            "A cost counts under the country that set the limit; a cut, under the one where the energy was to go.",
            "Un costo cuenta en el país que fijó el límite; una reducción, en el país adonde iba la energía.",
        ),
        ("first", "last"),
        partial(build, area),
        usual=queries.latest_year,
        counts_days=True,
    )
    for area, name in AREA_NAMES.items()
)
