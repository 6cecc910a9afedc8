"""A half-year's CARN, billed in six parts through the complementary charge (CRIE-38-2020, resultando IV)."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from portal.exact import apportion
from portal.market import AREAS

PARTS = 6
FIRST_CARN_DAY = date(2018, 12, 26)


@dataclass(frozen=True, order=True)
class HalfYear:
    """January to June (1) or July to December (2): the span whose CARN is billed together, in the next one."""

    year: int
    half: int

    @classmethod
    def of(cls, day: date) -> "HalfYear":
        """The half-year with which a day's CARN is billed. The six days of 2018 go with the first half of 2019."""
        if FIRST_CARN_DAY <= day < date(2019, 1, 1):
            return cls(2019, 1)
        return cls(day.year, 1 if day.month <= 6 else 2)

    @classmethod
    def billed_in(cls, month: date) -> "HalfYear":
        """The half-year whose instalments fall due in a month: for August 2019, the first half of 2019."""
        return cls(month.year, 1) if month.month > 6 else cls(month.year - 1, 2)

    @property
    def first_day(self) -> date:
        return FIRST_CARN_DAY if self == HalfYear(2019, 1) else date(self.year, 6 * self.half - 5, 1)

    @property
    def last_day(self) -> date:
        return (FIRST_CARN_DAY if self == HalfYear(2018, 2) else self.billing_months[0]) - timedelta(1)

    @property
    def billing_months(self) -> list[date]:
        year, first = (self.year, 7) if self.half == 1 else (self.year + 1, 1)
        return [date(year, first + k, 1) for k in range(PARTS)]

    def __str__(self) -> str:
        return f"{self.year}-S{self.half}"


def instalments(total_cents: int) -> list[int]:
    """A half-year's CARN as six monthly parts that add up to it. The odd cents go to the first months."""
    return apportion(total_cents, [1] * PARTS)


def spread_over_others(area: str, cents: int, demand_kw: Mapping[str, int]) -> dict[str, int]:
    """Charge the area and credit the other countries by their demand. A negative amount reverses both."""
    others = [other for other in AREAS if other != area]
    credits = apportion(-cents, [demand_kw[other] for other in others])
    return {area: cents} | dict(zip(others, credits, strict=True))
