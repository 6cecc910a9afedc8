"""The part of a statement that a reader asks for: the region's, a country's or an agent's."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.http import urlencode

from portal.accounts.models import Role, User
from portal.market import AREA_NAMES
from portal.registry.models import Agent
from portal.text import Text
from settlement.ledger.calc.entries import Account
from settlement.ledger.models import Amounts
from settlement.statements.models import Statement

_STAGES = {"preliminary": Text("Preliminary", "preliminar"), "final": Text("Final", "definitivo")}


@dataclass(frozen=True)
class Part:
    """A statement narrowed to one area or one agent. With neither, it is the whole region's."""

    statement: Statement
    area: str = ""
    agent: str = ""

    @classmethod
    def for_reader(cls, statement: Statement, user: User, area: str = "", agent: str = "") -> "Part | None":
        """The part that a user asked for, narrowed to what the user may see. None if it is another organisation's."""
        if user.role == Role.AGENT:
            own = user.organisation.code
            return cls(statement, agent=own) if agent in ("", own) and not area else None
        if user.role == Role.OSOM:
            if area not in ("", user.area):
                return None
            area = user.area
        part = cls(statement, area, agent)
        return None if agent and not part.totals.exists() else part

    def within(self, amounts: Amounts) -> Amounts:
        amounts = amounts.filter(area=self.area) if self.area else amounts
        return amounts.of(Account.agent(self.agent)) if self.agent else amounts

    @property
    def totals(self) -> Amounts:
        return self.within(self.statement.totals.all())

    @property
    def lines(self) -> Amounts:
        return self.within(self.statement.lines)

    @property
    def is_regional(self) -> bool:
        return not (self.area or self.agent)

    @property
    def title(self) -> Text:
        title = Text("{stage} DTER of {month:%Y-%m}", "DTER {stage} de {month:%m/%Y}")
        return title.format(stage=_STAGES[self.statement.stage], month=self.statement.month)

    @cached_property
    def name(self) -> Text:
        if not self.agent:
            return AREA_NAMES.get(self.area, Text("The whole region", "Toda la región"))
        record = Agent.objects.current().filter(agent=self.agent).order_by("valid_from").last()
        return Text(*[f"{record.name} ({self.agent})" if record else self.agent] * 2)

    @property
    def file_stem(self) -> str:
        return f"DTER-{self.statement.month:%Y%m}-{self.statement.stage}-{self.agent or self.area or 'MER'}"

    def query(self, **changes: str) -> str:
        """The query of this part's address, with any changes to it."""
        values = {"stage": self.statement.stage, "area": self.area, "agent": self.agent} | changes
        return f"?{urlencode({name: value for name, value in values.items() if value})}"
