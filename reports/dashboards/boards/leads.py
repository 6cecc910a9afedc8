"""The three things that the public comes for, each with its change on the period before.

They are what restrictions cost, by country; the congestion rent; and the refunds.
"""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from portal.market import AREAS
from portal.tables.schema import Column
from portal.text import Text
from portal.web.charts import ACCENT, INK
from portal.web.language import say
from portal.web.sentences import sentence
from reports.dashboards import figures, findings
from reports.dashboards.board import Lead, Panel
from reports.dashboards.boards import paths
from reports.restrictions import queries as restrictions
from reports.summaries import queries
from reports.widgets import columns
from reports.widgets.calc.comparisons import change
from reports.widgets.listings import Listing, Row
from reports.widgets.selection import Selection

BILLED = columns.usd("billed", "CARN billed", "CARN facturado")
INDICATIVE = columns.usd("indicative", "Indicative CARN", "CARN indicativo")
COSTS = columns.usd("costs", "Indicative restriction costs", "Costos de restricción indicativos")
_COLOURS = {BILLED: INK, INDICATIVE: ACCENT, COSTS: figures.THIRD}
_LABELS = {
    BILLED: Text("CARN billed", "CARN facturado"),
    INDICATIVE: Text("CARN", "CARN"),
    COSTS: Text("Restriction costs", "Costos de restricción"),
}
NOT_ADDED = Text(
    "No country is billed since November 2020. The indicative CARN is what the old rule would bill; restriction costs "
    "are the refunds and deficit caused. They are two measures of one harm, and do not add up.",
    "Desde noviembre de 2020 no se factura a ningún país. El CARN indicativo es lo que facturaría la regla anterior; "
    "los costos de restricción, los reintegros y el déficit causados. Miden el mismo daño y no se suman.",
)


def caused(selection: Selection, *keys: str) -> pd.DataFrame:
    """The costs that some country answers for, by country and by `keys`, with their sum as `costs_cents`."""
    rows = restrictions.costs(selection, "area", *keys)
    rows = rows[rows["area"] != ""]
    return rows.assign(costs_cents=rows["refunds_cents"] + rows["deficit_cents"])


def measures(rows: pd.DataFrame) -> list[Column]:
    """The measures to show: the billed CARN if there is any, and the indicative ones unless all of it was billed."""
    billed = bool(rows["billed_cents"].any())
    indicative = not billed or rows[["indicative_cents", "costs_cents"]].any(axis=None)
    return [BILLED] * billed + [INDICATIVE, COSTS] * bool(indicative)


def series(shown: list[Column]) -> list[figures.Bars]:
    return [figures.Bars(figures.name_of(c), c, _COLOURS[c], hatched=c is not BILLED) for c in shown]


def explained(column: Column, selection: Selection) -> str:
    """The address that takes a measure's total apart."""
    if column is BILLED:
        return selection.narrowed(standing="billed").address("explain:carn-total")
    route = "explain:indicative-total" if column is INDICATIVE else "explain:restriction-total"
    return selection.narrowed(standing="indicative").address(route)


def links(shown: list[Column], part: Callable[[Row], Selection]) -> dict[str, Callable[[Row], str]]:
    def link(column: Column) -> Callable[[Row], str]:
        return lambda row: explained(column, part(row))

    return {column.field: link(column) for column in shown}


def unfinished(selection: Selection) -> list[str]:
    """The caveat of published days whose indicative figures are not computed yet, if there are any."""
    if not (days := restrictions.unfinished_runs(selection.span).count()):
        return []
    en = "Published days whose indicative figures are not computed yet: {days:,}."
    return [sentence(en, "Días publicados con cifras indicativas aún sin calcular: {days:,}.", days=days)]


class Leads:
    """The three panels for a selection, which is compared with the period before it."""

    def __init__(self, selection: Selection) -> None:
        self.now, self.before = selection, selection.narrowed(selection.span.before)
        self.days = [queries.published_count(part.span)[0] for part in (self.now, self.before)]
        self.caveats = unfinished(selection)

    def panels(self) -> list[Panel]:
        earlier = queries.path_amounts(self.before).by("grain")
        rent, refunds = Text("Congestion rent", "Renta de congestión"), Text("Refunds", "Reintegros")
        table = paths.by_step(self.now, "", rent, [columns.RENT, columns.REFUND])
        assert table is not None
        return [
            self._by_country(),
            self._in_time(replace(table, name="rent"), columns.RENT, earlier),
            self._in_time(replace(table, name="refunds", title=refunds), columns.REFUND, earlier),
        ]

    def _lead(self, label: Text, now: int, before: int, url: str, *, indicative: bool = False) -> Lead:
        trend, words = change(now, self.days[0], before, self.days[1])
        return Lead(label, int(now), url, trend, say(words), indicative)

    def _by_country(self) -> Panel:
        rows, earlier = caused(self.now), caused(self.before)
        shown, is_partial = measures(rows), bool(self.caveats or unfinished(self.before))
        leads = []
        for column in shown:
            now, before = (part[column.field].sum() for part in (rows, earlier))
            lead = self._lead(
                _LABELS[column], now, before, explained(column, self.now), indicative=column is not BILLED
            )
            if lead.indicative and is_partial:
                waiting = sentence("Not compared: some days are not computed", "Sin comparar: faltan días por calcular")
                lead = lead._replace(trend="", change=waiting)
            elif lead.indicative and earlier["billed_cents"].any():
                billed = sentence(
                    "Not compared: the CARN was billed before", "Sin comparar: antes se facturaba el CARN"
                )
                lead = lead._replace(trend="", change=billed)
            leads.append(lead)
        fields = [column.field for column in shown]
        found = rows[fields].any(axis=None)
        rows = rows.set_index("area")[fields].reindex(AREAS if found else [], fill_value=0).rename_axis("area")
        rows = rows.reset_index().sort_values(fields, ascending=False, kind="stable")
        title = Text("Who caused the costs", "Quién causó los costos")
        of_country = links(shown, lambda row: self.now.narrowed(area=row["area"]))
        table = Listing("costs", title, (columns.COUNTRY, *shown), rows, of_country, totalled=True)
        finding = self._leader(table, shown)
        chart = figures.ranking(table, paths.country_name, series(shown))
        note = NOT_ADDED if INDICATIVE in shown else None
        return Panel(table, chart, note, finding=finding, leads=leads, more=self.now.address("dashboards:carn"))

    def _leader(self, table: Listing, shown: list[Column]) -> str:
        if table.frame.empty and self.caveats:
            return sentence("No cost in the days computed so far.", "Ningún costo en los días ya calculados.")
        if table.frame.empty:
            return sentence("No country's restrictions had a cost.", "Ninguna restricción nacional tuvo costo.")
        column = next(column for column in shown if table.frame[column.field].any())
        return findings.leader(table, column, paths.country_name, named=True)

    def _in_time(self, both: Listing, column: Column, earlier: pd.DataFrame) -> Panel:
        """With nothing but zeros it has no chart, and its finding says so."""
        span, total = self.now.span, both.frame[column.field].sum()
        rows = both.frame if both.frame[column.field].any() else both.frame.iloc[:0]
        table = replace(both, columns=(span.column, column), frame=rows)
        url = self.now.address("explain:total", paths.measure(column))
        lead = self._lead(Text("Paid to holders", "Pagado a los titulares"), total, earlier[column.field].sum(), url)
        chart = figures.low(figures.bars_by_step(table, span, figures.series_of(column)), 130)
        finding, more = findings.highest(table, span, column), self.now.address(f"dashboards:{table.name}")
        return Panel(table, chart, finding=finding, leads=[lead], more=more)
