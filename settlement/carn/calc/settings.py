"""The key of `case.toml` that the CARN reads."""

from portal.tables.case import DayCase
from portal.tables.schema import Column, Kind
from portal.tables.settings import typed_settings
from portal.text import Text

AS_PRINTED = Column(
    "exempt_share_as_printed",
    Kind.YES_NO,
    Text("Exempt share as printed", "Parte eximida según el texto"),
    "An exempt limit's share of the CARN passes to the other areas, as formula IV.4 of CRIE-39-2019 is printed.",
    optional=True,
)
SETTINGS = (AS_PRINTED,)

NO_CARN_TO_SHARE = Text(
    "The exempt share was asked for as printed, but under these rules the day has no CARN to share.",
    "Se pidió la parte eximida según el texto, pero con estas reglas el día no tiene CARN que repartir.",
)


def exempt_share_as_printed(case: DayCase) -> bool:
    """Whether the case asks for an exempt limit's share to pass to the other areas, as formula IV.4 is printed."""
    return bool(typed_settings(case.settings, SETTINGS)[AS_PRINTED.field])
