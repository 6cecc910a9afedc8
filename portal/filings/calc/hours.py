"""A range of consecutive market periods, which may cross midnight."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Self

from portal.market import PERIODS
from portal.problems import Problem
from portal.tables.directions import directed_name
from portal.text import Text

MAX_DAYS = 366

_ONE_DAY = Text("{day:%d/%m/%Y}, periods {first}–{last}", "{day:%d/%m/%Y}, periodos {first}–{last}")
_ONE_PERIOD = Text("{day:%d/%m/%Y}, period {first}", "{day:%d/%m/%Y}, periodo {first}")
_SEVERAL_DAYS = Text(
    "{day:%d/%m/%Y}, period {first}, to {until:%d/%m/%Y}, period {last}",
    "{day:%d/%m/%Y}, periodo {first}, al {until:%d/%m/%Y}, periodo {last}",
)
_BACKWARDS = Text("The last period comes before the first.", "El último periodo es anterior al primero.")
_TOO_LONG = Text("The periods cover more than {days} days.", "Los periodos abarcan más de {days} días.")
_NO_LIMIT = Text("A direction is given, but no transfer limit.", "Se indicó un sentido, pero ninguna restricción.")
_NAME_LIMIT = Text("Name the limit, or leave both directions.", "Indique la restricción o deje ambos sentidos.")
_CHECK = Text("Check the days and the periods.", "Revise los días y los periodos.")


@dataclass(frozen=True, order=True)
class Hours:
    """The periods that a filing concerns, both ends included, and perhaps one transfer limit within them."""

    first_day: date
    first_period: int
    last_day: date
    last_period: int
    constraint: str = ""
    """The transfer limit concerned. Blank: every one."""
    direction: str = ""
    """Its `max` or its `min`. Blank: both."""

    def each(self) -> Iterator[tuple[date, int]]:
        for offset in range((self.last_day - self.first_day).days + 1):
            day = self.first_day + timedelta(offset)
            yield from ((day, period) for period in self.on(day))

    def on(self, day: date) -> range:
        """Those of its periods that fall on one day."""
        if not self.first_day <= day <= self.last_day:
            return range(0)
        first = self.first_period if day == self.first_day else 0
        return range(first, self.last_period + 1 if day == self.last_day else len(PERIODS))

    @property
    def text(self) -> Text:
        within_a_day = _ONE_PERIOD if self.first_period == self.last_period else _ONE_DAY
        wording = within_a_day if self.first_day == self.last_day else _SEVERAL_DAYS
        return wording.format(day=self.first_day, until=self.last_day, first=self.first_period, last=self.last_period)

    @property
    def limit_name(self) -> Text:
        return directed_name(self.constraint, self.direction)

    def problems(self, row: int | None = None) -> list[Problem]:
        if self.direction and not self.constraint:
            return [Problem(_NO_LIMIT, _NAME_LIMIT, row=row)]
        if (self.last_day, self.last_period) < (self.first_day, self.first_period):
            return [Problem(_BACKWARDS, _CHECK, row=row)]
        if (self.last_day - self.first_day).days >= MAX_DAYS:
            return [Problem(_TOO_LONG.format(days=MAX_DAYS), _CHECK, row=row)]
        return []

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"first_day": str(self.first_day), "last_day": str(self.last_day)}

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Build it from JSON, a form or a request. With no last day, it ends on its first."""
        first, last = (
            date.fromisoformat(str(given.get(end) or given["first_day"])) for end in ("first_day", "last_day")
        )
        limit = given.get("constraint", ""), given.get("direction", "")
        return cls(first, given["first_period"], last, given["last_period"], *limit)
