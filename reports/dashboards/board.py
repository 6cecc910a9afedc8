"""What a dashboard is: its words, its filters, and a function from a selection to figures, charts and tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from portal.text import Text
from portal.web.charts import AREA_COLOURS
from reports.summaries.queries import latest_days
from reports.widgets.calc.spans import Span
from reports.widgets.listings import Headline, Listing
from reports.widgets.selection import Selection

_NOTHING = Text("Nothing has been published for this selection.", "No hay nada publicado para esta selección.")


@dataclass(frozen=True)
class Panel:
    """A chart, and the table behind it."""

    table: Listing
    chart: dict[str, Any]
    note: Text | None = None
    half: bool = False
    """It shares its row with the next panel."""

    def legend(self) -> list[dict[str, str]]:
        """Empty where a single series is no country, and the title says enough."""
        marked = [trace for trace in self.chart["data"] if isinstance(trace.get("marker", {}).get("color"), str)]
        keys = {trace["name"]: {"name": trace["name"], "symbol": "square", **trace["marker"]} for trace in marked}
        return [key for key in keys.values() if len(keys) > 1 or key["color"] in AREA_COLOURS.values()]


@dataclass(frozen=True)
class Board:
    headlines: Sequence[Headline]
    panels: Sequence[Panel]
    extra: Mapping[str, Any] = field(default_factory=dict)
    """For a dashboard's own template."""


@dataclass(frozen=True)
class Dashboard:
    slug: str
    tab: Text
    title: Text
    question: Text
    """What a reader would come to it to ask."""
    shows: Text
    signs: Text
    filters: tuple[str, ...]
    build: Callable[[Selection], Board | None]
    """None where the selection holds nothing."""
    usual: Callable[[], Span] = lambda: latest_days(30)
    options: Callable[[Span], Mapping[str, Iterable[str]]] = lambda span: {}
    """The values to pick from, for the filters that depend on the data."""
    empty: Text = _NOTHING
    template: str = "dashboards/dashboard.html"
