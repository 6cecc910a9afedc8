"""A day's case, from the registries as they stand on that day and the files that count."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

import pandas as pd

from portal.accounts.models import Role
from portal.days.signals import building_case
from portal.registry import models as registry
from portal.rulesets import rule_set
from portal.submissions import current_files, guarantees, standing_orders
from portal.submissions.calc import assembly, borders
from portal.submissions.calc.matching import Match, scheduled, unmatched
from portal.submissions.checks import with_distinct_codes
from portal.submissions.models import BIDS, GRID, Submission, SubmissionKind
from portal.tables import day as schemas
from portal.tables.case import DayCase
from portal.tables.folder import day_case_files
from portal.text import Text


@dataclass(frozen=True)
class Inputs:
    """Everything that decides a day, with its large tables not yet read."""

    base: DayCase
    """The registries, and what other apps add."""
    grid: dict[str, list[Submission]]
    """The national schedules, outages and limits that count, by kind of file."""
    bids: dict[str, dict[str, Submission]]
    """The files of declarations and of offers that count, by kind of file and by agent."""
    matches: list[Match]
    declarations: frozenset[int] = frozenset()
    """The receipts of the declarations that count: an agent may have typed over a file."""

    @classmethod
    def of(cls, day: date) -> "Inputs":
        standing_orders.file_for(day)  # The periodic work normally has, but a day must not depend on that.
        tables = {
            model.schema.name: model.objects.on(day).frame()
            for model in (registry.Node, registry.Line, registry.Right, registry.Contract)
        }
        added: list[Any] = [answer or {} for _, answer in building_case.send(DayCase, day=day)]
        for schema in (schemas.OUTAGES, schemas.LIMITS, schemas.EXEMPT_PERIODS):
            tables[schema.name] = assembly.joined(schema, [more[schema.name] for more in added if schema.name in more])
        base = DayCase(day, rule_set(day), guarantees=guarantees.usable(day, {}), **tables)
        agents = set(registry.Agent.objects.on(day).values_list("agent", flat=True))
        bids = {
            str(kind): {
                agent: file for agent, file in current_files.files_by_agent(day, kind).items() if agent in agents
            }
            for kind in BIDS
        }
        grid = {str(kind): current_files.last_files(day, kind) for kind in GRID}
        return cls(
            base,
            grid,
            bids,
            current_files.matches(day),
            frozenset(current_files.counted_files(day, SubmissionKind.DECLARATIONS)),
        )

    @property
    def submissions(self) -> list[int]:
        groups = [*self.grid.values(), *(files.values() for files in self.bids.values())]
        return sorted({file.pk for files in groups for file in files} | self.declarations)

    @property
    def digest(self) -> str:
        """A hash that changes whenever the case would, by which a run is known to be out of date."""
        return hashlib.sha256(repr((self.submissions, day_case_files(self.base))).encode()).hexdigest()

    @cached_property
    def guarantee_sums(self) -> guarantees.Sums:
        """What is taken off the guarantees. It moves with every payment, so it is no part of the `digest`."""
        return guarantees.sums(self.base.date)

    def case(self) -> tuple[DayCase, list[Text]]:
        """The case, and warnings of what was left out of it."""
        declarations, contract_offers = scheduled(self.matches)
        offers = self._offers()
        taken = offers["offer"].isin(contract_offers["offer"])
        offers["offer"] = offers["offer"].mask(taken, offers["offer"] + "@" + offers["agent"])
        offers = assembly.joined(schemas.OFFERS, [offers, contract_offers])
        traded = {*declarations["contract"], *offers["contract"].unique()}
        operators_limits, eor_limits = self._filed(SubmissionKind.LIMITS)
        operators_national, eor_national = self._filed(SubmissionKind.NATIONAL)
        limits = [assembly.tightest_limits(operators_limits), *eor_limits, self.base.limits]
        outages = [self.base.outages, *(file.frame() for file in self.grid[SubmissionKind.OUTAGES])]
        case = replace(
            self.base,
            guarantees=guarantees.usable(self.base.date, self.guarantee_sums),
            contracts=schemas.CONTRACTS.frame(pair.terms for pair in self.matches if pair.contract in traded),
            declarations=assembly.joined(schemas.DECLARATIONS, [declarations]),
            unmatched=assembly.joined(schemas.UNMATCHED, [unmatched(self.matches)]),
            offers=offers,
            limits=assembly.joined(schemas.LIMITS, limits),
            national=assembly.joined(schemas.NATIONAL, [*operators_national, *eor_national]),
            outages=assembly.joined(schemas.OUTAGES, outages),
        )
        case, warnings = assembly.without_orphans(case)
        if case.rules.carn:
            warnings += borders.equal_figures(operators_limits, assembly.joined(schemas.LIMITS, limits[1:]))
        return case, warnings

    def _filed(self, kind: SubmissionKind) -> tuple[list[pd.DataFrame], list[pd.DataFrame]]:
        """The national operators' tables, and EOR's, whose rows replace theirs."""
        files = self.grid[kind]
        national = [file.frame() for file in files if file.organisation.role != Role.EOR]
        return national, [file.frame() for file in files if file.organisation.role == Role.EOR]

    def _offers(self) -> pd.DataFrame:
        agents_of = defaultdict(list)
        for agent, file in self.bids[SubmissionKind.OFFERS].items():
            agents_of[file].append(agent)
        parts = [(frame := file.frame())[frame["agent"].isin(agents)] for file, agents in agents_of.items()]
        return with_distinct_codes(pd.concat([schemas.OFFERS.frame(), *parts], ignore_index=True))


def case_of(day: date) -> DayCase:
    return Inputs.of(day).case()[0]
