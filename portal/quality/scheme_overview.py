"""Each area's schemes side by side, which is what EOR needs to coordinate the six systems."""

from typing import NamedTuple

from portal.accounts.models import User
from portal.market import AREAS
from portal.quality.calc.scheme_tables import PROTECTIONS, UNDER_VOLTAGE
from portal.quality.models import Assessment


class AreaSchemes(NamedTuple):
    area: str
    under_voltage: Assessment | None
    protections: Assessment | None

    @property
    def stages(self) -> int:
        return int(self.under_voltage.record["stage"].nunique()) if self.under_voltage else 0

    @property
    def load_kw(self) -> int:
        return int(self.under_voltage.record["load_kw"].sum()) if self.under_voltage else 0

    @property
    def protection_count(self) -> int:
        return len(self.protections.record) if self.protections else 0


def schemes_in_force(user: User) -> list[AreaSchemes]:
    """An OS/OM gets its own area; EOR and CRIE all six, also those that have sent nothing."""
    seen = Assessment.objects.visible_to(user)
    return [
        AreaSchemes(area, seen.in_force(UNDER_VOLTAGE.name, area), seen.in_force(PROTECTIONS.name, area))
        for area in (AREAS if user.is_regional else [user.area])
    ]
