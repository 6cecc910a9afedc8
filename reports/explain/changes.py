"""What a redispatch changed, which is all that the ledger takes from it."""

import pandas as pd

from portal.tables.day import AGENT
from portal.text import Text
from portal.web.display import usd
from reports.explain import evidence
from reports.explain.pieces import Explanation, Formula, Section, filled, in_usd
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.listings import Linker, Listing
from reports.widgets.selection import address
from settlement.charges.calc.tables import CVT

_STORY = Text(
    "Version {now} replaced version {before}. Nothing that was posted changes: the difference is an adjustment.",
    "La versión {now} reemplazó a la versión {before}. Lo asentado no cambia: la diferencia es un ajuste.",
)
_REFUNDS = Text("Refunds, by right", "Reintegros, por derecho")
_AGENTS = Text("All charges, by agent", "Todos los cargos, por agente")
_AMOUNTS = (
    columns.usd("before", "Before", "Antes"),
    columns.usd("now", "Now", "Ahora"),
    columns.usd("change", "Difference", "Diferencia"),
)


def explain_changes(day: PublishedDay, earlier: PublishedDay) -> Explanation:
    now, before = (version.table(CVT)["net_cents"].sum() for version in (day, earlier))
    words = Text("net CVT now − net CVT before", "CVT neto de ahora − CVT neto de antes")
    formula = Formula(words, filled("{} − {}", usd(now), usd(before)), in_usd(now - before))
    sections = [
        Section(Text("Net CVT", "CVT neto"), formulas=[formula]),
        evidence.section_of(_compared(day, earlier, "REFUND", columns.RIGHT.field)),
        evidence.section_of(_compared(day, earlier, "", "agent")),
    ]
    story = _STORY.format(now=day.run.version, before=earlier.run.version)
    return Explanation(Text("What the redispatch changed", "Lo que cambió el redespacho"), [story], sections)


def _compared(day: PublishedDay, earlier: PublishedDay, concept: str, key: str) -> Listing:
    """The amounts that differ between two versions, by `key`: those of one concept or, with a blank one, of all."""

    def sums(version: PublishedDay) -> pd.Series:
        rows = version.charges[version.charges["concept"] == concept] if concept else version.charges
        return rows.groupby(key)["amount_cents"].sum().astype("Int64")

    def link(version: PublishedDay) -> Linker:
        return lambda row: address("explain:charges", version.pk, concept=concept, **{key: row[key]})

    rows = pd.DataFrame({"before_cents": sums(earlier), "now_cents": sums(day)}).fillna(0)
    rows = rows.assign(change_cents=rows["now_cents"] - rows["before_cents"]).query("change_cents != 0").reset_index()
    title, column = (_REFUNDS, columns.RIGHT) if concept else (_AGENTS, AGENT)
    links = {"before_cents": link(earlier), "now_cents": link(day)}
    return Listing(key, title, (column, *_AMOUNTS), rows, links, totalled=True, sided=_AMOUNTS)
