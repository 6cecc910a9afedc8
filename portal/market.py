"""The market's fixed vocabulary: areas, transfer limits and periods."""

from datetime import date, datetime, time, timedelta, timezone

from portal.text import Text

AREA_NAMES = {
    "GUA": Text("Guatemala", "Guatemala"),
    "ELS": Text("El Salvador", "El Salvador"),
    "HON": Text("Honduras", "Honduras"),
    "NIC": Text("Nicaragua", "Nicaragua"),
    "CRI": Text("Costa Rica", "Costa Rica"),
    "PAN": Text("Panama", "Panamá"),
}
AREAS = tuple(AREA_NAMES)
"""North to south, which is also the order of EOR's area numbers 1 to 6."""

BORDERS = {name: (name[:3], name[3:]) for name in ("GUAELS", "GUAHON", "ELSHON", "HONNIC", "NICCRI", "CRIPAN")}
"""Each border's northern and southern area. Flow is positive north to south (CRIE-39-2019, annexes 1 and 2)."""

TOTALS = {
    "EXP_TOT_GUA_NS": "GUA",
    "IMP_TOT_SAL": "ELS",
    "IMP_TOT_HON": "HON",
    "IMP_TOT_NIC": "NIC",
    "IMP_TOT_CRI": "CRI",
    "IMP_TOT_PAN": "PAN",
}
"""Each total's area. Flow is positive for import, except Guatemala's, which is positive for export."""

TRANSFER_LIMITS = (*BORDERS, *TOTALS)

PERIODS = range(24)
MARKET_TIME = timezone(timedelta(hours=-6))


def period_start(day: date, period: int) -> datetime:
    return datetime.combine(day, time(), MARKET_TIME) + timedelta(hours=period)


def day_of(moment: datetime) -> date:
    """The market day on which a moment falls."""
    return moment.astimezone(MARKET_TIME).date()


def each_day(first: date, last: date) -> list[date]:
    """The days from `first` to `last`, both included."""
    return [first + timedelta(days=count) for count in range((last - first).days + 1)]
