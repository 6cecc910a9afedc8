"""Which rules apply on which days. A new resolution is one more entry in `RULE_SETS`."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from portal.problems import BadInput, Problem
from portal.text import Text


@dataclass(frozen=True)
class RuleSet:
    """The points on which CRIE's resolutions differ, as one resolution settles them, and its days in force."""

    name: str
    resolution: str
    first_day: date | None
    """With no first day, the rule set applies only where a run names it."""
    last_day: date | None
    reducing_limits: Literal["totals", "all"]
    """Which limits reduce firm contracts: the six area totals, or every line and transfer limit."""
    carn: bool
    """Whether the costs of national restrictions (CARN) are computed and billed."""
    refunds: Literal["none", "first", "amended"]
    """Refunds for a right whose contract was reduced: none, or by CRIE-50-2020's first or amended formula."""
    price_filter: Literal["both", "either"]
    """Minimum prices discard a period that is isolated and uncongested ("both"), or one of the two ("either")."""
    capacities: Literal["least", "greater"] = "greater"
    """A border's capacity for rights is the least of each side's least values, or of each side's greater ones."""
    drops_idle_totals: bool = False
    """Whether an auction's (4.1), as printed, omits an area's total import if no bid withdraws there; so too export."""

    def in_force(self, day: date) -> bool:
        return self.first_day is not None and self.first_day <= day <= (self.last_day or date.max)


_OF_2020 = RuleSet("crie-50-2020", "CRIE-50-2020", date(2020, 11, 1), None, "all", False, "amended", "either")
_OF_2018 = RuleSet(
    "crie-112-2018", "CRIE-112-2018", date(2018, 12, 26), date(2020, 10, 31), "totals", True, "none", "both", "least"
)

RULE_SETS = {
    rules.name: rules
    for rules in (
        _OF_2018,
        replace(_OF_2020, name="crie-50-2020-first", first_day=None, refunds="first", price_filter="both"),
        replace(_OF_2020, drops_idle_totals=True),
    )
}


RTMER_2002 = "rtmer-2002"
"""The 2002 dispatch has its own network, files and engine, so it is not among `RULE_SETS`."""

_OWN_CASE = Text(
    "«{name}» is the 2002 dispatch on 14 nodes, which cannot be used here.",
    "«{name}» es el despacho de 2002 sobre 14 nodos, que no puede usarse aquí.",
)
_OWN_COMMAND = Text(
    "Run it with `istmo day` on a case of bids and cvt_curves, or name one of these in `rules`: {names}.",
    "Ejecútelo con `istmo day` sobre un caso con bids y cvt_curves, o indique uno de estos en `rules`: {names}.",
)


def rule_set(day: date, name: str | None = None, file: str = "") -> RuleSet:
    """The named rule set, or else the one in force on the day. `file` is where the day and the name were read."""
    for rules in RULE_SETS.values():
        if rules.name == name or (not name and rules.in_force(day)):
            return rules
    if name:
        cause = Text("There is no rule set named «{name}».", "No existe el conjunto de reglas «{name}».")
    else:
        cause = Text("No rule set is in force on {day}.", "Ningún conjunto de reglas rige el {day:%d/%m/%Y}.")
    remedy = Text("Name one of these in `rules`: {names}.", "Indique uno de estos en `rules`: {names}.")
    if name == RTMER_2002:
        cause, remedy = _OWN_CASE, _OWN_COMMAND
    names = ", ".join(RULE_SETS)
    column = "rules" if name else "date"
    raise BadInput([Problem(cause.format(name=name, day=day), remedy.format(names=names), file, None, column)])
