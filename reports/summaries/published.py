"""A published run's public tables, each read when it is first needed. Its private case is out of reach from here."""

from datetime import date
from functools import cached_property
from typing import Any

import pandas as pd

from auctions.predispatch.calc.tables import AWARDS, CONSTRAINTS, REDUCTIONS
from portal.days import embargo
from portal.days.models import Run, RunFile
from portal.tables.day import CONTRACTS, INPUTS, LINES, NODES, OFFERS, RIGHTS
from portal.tables.schema import Schema
from reports.summaries.calc import attribution
from settlement.charges.calc.tables import CHARGES

EMBARGOED = (OFFERS, AWARDS)
"""The tables that give offers' prices away. A block that the awards call marginal was offered at its node's price."""


def public_part(schema: Schema) -> str:
    """The folder of a run from which the public reads a table: the inputs as admitted, or the results."""
    return RunFile.Part.ADMITTED if schema in INPUTS else RunFile.Part.RESULTS


class PublishedDay:
    def __init__(self, run: Run, reader: Any = None) -> None:
        """With no `reader`, it gives what a stranger may see."""
        if run.state != Run.State.PUBLISHED:
            raise Run.DoesNotExist
        self.run, self.pk, self.date = run, run.pk, run.date
        self.reader = reader
        self._tables: dict[tuple[str, int | None], pd.DataFrame] = {}

    @classmethod
    def current(cls, day: date) -> "PublishedDay | None":
        run = Run.objects.current().filter(date=day).first()
        return cls(run) if run else None

    @property
    def periods(self) -> list[int]:
        return self.run.summary["periods"]

    def table(self, schema: Schema, **matching: object) -> pd.DataFrame:
        """An input as admitted, or a result; with `matching`, only the rows that have those values.

        Raises `Withheld` for the offers and the awards, while they are under embargo for the reader.
        """
        if schema in EMBARGOED:
            embargo.require_lifted(self.date, self.reader)
        return self.unembargoed(schema, **matching)

    def unembargoed(self, schema: Schema, **matching: object) -> pd.DataFrame:
        """`table` whatever the embargo, for a caller that shows no price of another's offer."""
        period = matching.get("period")
        # Most pages need one hour of a table. One that asks for a second is given it out of the whole.
        if not isinstance(period, int) or any(name == schema.name and hour != period for name, hour in self._tables):
            period = None
        if (schema.name, period) not in self._tables:
            self._tables[schema.name, period] = self.run.table(schema, public_part(schema), period)
            # pandas would copy the reader's notes at every step.
            self._tables[schema.name, period].attrs = {}
        rows = self._tables[schema.name, period]
        for name, value in matching.items():
            if name != "period" or period is None:
                rows = rows[rows[name] == value]
        return rows

    @cached_property
    def areas(self) -> pd.Series:
        return self.table(NODES).set_index("node")["area"]

    @cached_property
    def cuts(self) -> pd.DataFrame:
        return attribution.cuts(self.table(REDUCTIONS), self.table(CONTRACTS), self.table(RIGHTS), self.areas)

    @cached_property
    def charges(self) -> pd.DataFrame:
        return attribution.charges(self.table(CHARGES), self.cuts, self.table(RIGHTS), self.areas)

    @cached_property
    def congestion(self) -> pd.DataFrame:
        return attribution.congestion(self.table(CONSTRAINTS), self.table(LINES), self.areas)
