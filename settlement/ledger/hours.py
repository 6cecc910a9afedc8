"""The hours behind the ledger's daily lines, read from the runs that were posted."""

from collections.abc import Collection

import pandas as pd

from portal.days.models import Run
from settlement.charges.calc.tables import CHARGES
from settlement.ledger.calc.entries import Concept, Holder
from settlement.ledger.days import line_references
from settlement.ledger.models import Line, Posting

_KEY = ["period", "agent", "concept", "reference", "role", "node", "contract"]


def run_before(posting: Posting) -> Run | None:
    """The run that was posted for the same day just before this posting, if there was one."""
    earlier = Posting.objects.filter(source=posting.source, sequence=posting.sequence - 1).select_related("run").first()
    return earlier.run if earlier else None


def posted_charges(run: Run, before: Run | None, agents: Collection[str] | None = None) -> pd.DataFrame:
    """A run's hourly charges as the ledger took them, each with `before_cents` and `change_cents`.

    `before` is the run that a redispatch replaced. With it, only the charges that changed are given, and one that no
    longer exists is there with no energy and no amount. `run` and `row` say where each one is explained.
    """
    now = _of(run, agents)
    if before is None:
        return now.assign(before_cents=0, change_cents=now["amount_cents"])
    old = _of(before, agents)
    gone = old[~pd.MultiIndex.from_frame(old[_KEY]).isin(pd.MultiIndex.from_frame(now[_KEY]))]
    rows = pd.concat([now, gone.assign(kw=0, amount_cents=0)])
    amounts = old[_KEY].assign(before_cents=old["amount_cents"].astype("Int64"))
    rows = rows.merge(amounts, how="left", on=_KEY).fillna({"before_cents": 0}).astype({"before_cents": "int64"})
    rows = rows.assign(change_cents=rows["amount_cents"] - rows["before_cents"])
    return rows[rows["change_cents"] != 0].sort_values(_KEY)


def _of(run: Run, agents: Collection[str] | None) -> pd.DataFrame:
    charges = run.table(CHARGES).rename_axis("row").reset_index().assign(run=run.pk)
    return charges if agents is None else charges[charges["agent"].isin(agents)]


def hours_of(line: Line) -> pd.DataFrame | None:
    """The hourly charges whose changes add up to a ledger line.

    None if the line comes from no run, or is the net CVT, which has a table of its own.
    """
    run = line.posting.run
    if run is None or line.concept == Concept.NET_CVT:
        return None
    rows = posted_charges(run, run_before(line.posting), [line.code] if line.kind == Holder.AGENT else None)
    return rows[(rows["concept"] == line.concept) & (line_references(rows) == line.reference)]
