"""What a dashboard is: its words, its filters, and a function from a selection to figures, charts and tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from portal.text import Text
from portal.web.charts import AREA_COLOURS
from reports.summaries.queries import latest_days
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Headline, Listing
from reports.widgets.selection import Selection, address

_NOTHING = Text("Nothing has been published for this selection.", "No hay nada publicado para esta selección.")


class Lead(NamedTuple):
    """A large amount over a chart, with its change on the period before."""

    label: Text
    cents: int
    url: str
    trend: str
    change: str
    indicative: bool = False


@dataclass(frozen=True)
class Panel:
    """A chart, and the table behind it."""

    table: Listing
    chart: dict[str, Any]
    note: Text | None = None
    half: bool = False
    """It shares its row with the next panel."""
    finding: str = ""
    """What the chart shows, in one sentence worked out from its table (`findings.py`)."""
    indicative: bool = False
    """Its amounts are not billed to anybody, and it says so beside its title."""
    leads: Sequence[Lead] = ()
    more: str = ""
    """The dashboard that goes further, which its title opens."""
    drawing: str = ""
    """The template of a chart that Plotly does not draw. `chart` is then whatever that template needs."""

    @property
    def is_drawn(self) -> bool:
        return not self.table.frame.empty

    def legend(self) -> list[dict[str, Any]]:
        """The name, colour and symbol of each series.

        Empty for a single series that is not a country: the title names it.
        """
        marked = [trace for trace in self.chart["data"] if isinstance(trace.get("marker", {}).get("color"), str)]
        keys = {trace["name"]: {"name": trace["name"], "symbol": "square", **trace["marker"]} for trace in marked}
        return [key for key in keys.values() if len(keys) > 1 or key["color"] in AREA_COLOURS.values()]


@dataclass(frozen=True)
class Board:
    """What a dashboard shows for one selection: its large figures, and its charts with their tables."""

    headlines: Sequence[Headline]
    panels: Sequence[Panel]
    extra: Mapping[str, Any] = field(default_factory=dict)
    """More context, for a dashboard that has a template of its own."""
    caveats: Sequence[str] = ()
    """What is missing from its figures, said above them."""


@dataclass(frozen=True)
class Dashboard:
    """The declaration of one dashboard, from which its page and downloads are made."""

    slug: str
    tab: Text
    title: Text
    question: Text
    """What a reader would come to it to ask."""
    shows: Text
    """What its figures are, in a sentence or two."""
    signs: Text
    """What a positive figure means."""
    filters: tuple[str, ...]
    build: Callable[[Selection], Board | None]
    """Computes it for a selection. Gives None where the selection holds nothing."""
    usual: Callable[[], Span] = lambda: latest_days(30)
    """The days that it shows when the address names none."""
    options: Callable[[Span], Mapping[str, Iterable[object]]] = lambda span: {}
    """The values to pick from, for the filters that depend on the data."""
    empty: Text = _NOTHING
    template: str = "dashboards/dashboard.html"
    counts_days: bool = False
    """Its figures add up published days, so it says when some of the selection's are missing."""
    long_tables: Mapping[str, Callable[[Selection], Listing]] = field(default_factory=dict)
    """By name, the tables that can be downloaded even where they are too long for a chart."""

    def address(self, selection: Selection, route: str = "", *arguments: str) -> str:
        """Its own address, or another route's, with a selection spelt out in the filters that it takes."""
        span = selection.span
        given = {"first": span.first, "last": span.last, "day": span.last, "month": f"{span.last:%Y-%m}"}
        query = {name: value for name, value in (given | selection.query).items() if name in self.filters}
        return address(route or f"dashboards:{self.slug}", *arguments, **query)
