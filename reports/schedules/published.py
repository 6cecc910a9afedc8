"""The schedules of a published run, for the pages, the files and the API."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import ClassVar

import pandas as pd
from django.db.models import Sum

from auctions.predispatch.calc.tables import FLOWS
from portal import clock
from portal.accounts.models import User
from portal.days.models import Run, RunFile
from portal.tables.day import LINES
from portal.tables.schema import Schema
from portal.text import Text
from reports.schedules.calc.agent import agent_schedule
from reports.schedules.calc.interconnections import interconnections
from reports.schedules.calc.tables import AGENT_SCHEDULE, INTERCONNECTIONS
from reports.schedules.calc.versions import with_changes
from reports.summaries.published import PublishedDay
from settlement.charges.calc.tables import CHARGES
from settlement.daily.results import Position
from settlement.ledger.calc.entries import CONCEPT_NAMES, Account, Concept
from settlement.ledger.models import Line


def next_run() -> Run | None:
    """Tomorrow's current version or, until it is published, that of the last day before it."""
    runs = Run.objects.current().defer("summary", "sources")
    return runs.filter(date__lte=clock.today() + timedelta(days=1)).first() or runs.last()


@dataclass
class PublishedSchedule:
    """The hours of one `subject`, an agent or an area, in one version. The caller decides who may see them."""

    schema: ClassVar[Schema]
    figure: ClassVar[str]
    """The field whose earlier value the download gives."""

    run: Run
    subject: str

    def of(self, run: Run) -> pd.DataFrame:
        raise NotImplementedError

    @cached_property
    def previous(self) -> Run | None:
        return Run.objects.published().filter(date=self.run.date, version=(self.run.version or 0) - 1).first()

    @cached_property
    def before(self) -> pd.DataFrame | None:
        return self.of(self.previous) if self.previous else None

    @cached_property
    def table(self) -> pd.DataFrame:
        return with_changes(self.schema, self.of(self.run), self.before, self.figure)

    @property
    def changed_periods(self) -> list[int]:
        return sorted(set(self.table.loc[self.table["changed"], "period"].tolist()))

    def sheets(self) -> list[tuple[Schema, pd.DataFrame]]:
        return [(self.schema, self.table)]


class AgentSchedule(PublishedSchedule):
    schema, figure = AGENT_SCHEDULE, "scheduled_kw"

    def of(self, run: Run) -> pd.DataFrame:
        unmatched = run.sources.get("unmatched", ())
        return agent_schedule(self.subject, run.table, lambda schema: run.table(schema, RunFile.Part.CASE), unmatched)

    @cached_property
    def position(self) -> Position:
        return Position(self.run, [self.subject])

    def cents_by_hour(self, run: Run) -> dict[int, int]:
        charges = Position(run, [self.subject]).table(CHARGES)
        sums = charges.groupby("period")["amount_cents"].sum()
        return dict(zip(sums.index.tolist(), sums.tolist(), strict=True))

    def sheets(self) -> list[tuple[Schema, pd.DataFrame]]:
        return [*super().sheets(), (CHARGES, self.position.table(CHARGES))]


class AreaSchedule(PublishedSchedule):
    schema, figure = INTERCONNECTIONS, "export_kw"

    def of(self, run: Run) -> pd.DataFrame:
        day = PublishedDay(run)
        return interconnections(self.subject, day.areas, day.table(LINES), day.table(FLOWS), day.periods)


def month_so_far(agent: str, month: date, user: User) -> list[tuple[str, Text, int]]:
    """What is posted to an agent for a month's statement: each concept's code, name and net cents."""
    lines = Line.objects.visible_to(user).of(Account.agent(agent)).filter(month=month)
    cents = dict(lines.values_list("concept").annotate(Sum("amount_cents")))
    return [(concept.value, CONCEPT_NAMES[concept], int(cents[concept])) for concept in Concept if concept in cents]
