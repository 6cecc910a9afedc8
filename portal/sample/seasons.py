"""How the invented weather moves each area's cost of energy: the rains, the sun, and a drought."""

from datetime import date

import numpy as np

from portal.market import AREAS, PERIODS

DROUGHT = (5, 4), (7, 12)
"""Its first and last day, as month and day: the rains come two months late."""

_DRIEST_DAY = 95
_HYDRO = dict(zip(AREAS, (0.14, 0.10, 0.10, 0.05, 0.30, 0.26), strict=True))
"""The share by which an area's cost rises in April, when its reservoirs are low, and falls in October."""
_SOLAR = dict(zip(AREAS, (0.22, 0.42, 0.46, 0.16, 0.08, 0.40), strict=True))
"""The share that the sun takes off an area's cost at a clear noon."""
_THIRST = dict(zip(AREAS, (0.25, 0.35, 0.40, 0.35, 1.55, 1.35), strict=True))
"""The share that the worst of the drought adds."""
_SUN = np.clip(np.sin((np.array(PERIODS) - 5.5) * np.pi / 12), 0, None) ** 2


def dryness(day: date) -> float:
    """1 at the end of the dry season, in April, and −1 at the height of the rains, in October."""
    return float(np.cos((day.timetuple().tm_yday - _DRIEST_DAY) * 2 * np.pi / 365))


def drought(day: date) -> float:
    """How deep the drought is, from 0 outside it to 1 in its middle weeks."""
    first, last = (date(day.year, *end) for end in DROUGHT)
    return min(max(min((day - first).days + 1, (last - day).days + 1) / 18, 0), 1)


def cost_factors(day: date) -> dict[str, np.ndarray]:
    """What multiplies each area's usual cost in each period. Weekends are cheaper, and the rains dim the sun."""
    dry, week = dryness(day), (1, 1, 1, 1, 1, 0.95, 0.88)[day.weekday()]
    return {
        area: week
        * (1 + _HYDRO[area] * dry)
        * (1 + _THIRST[area] * drought(day))
        * (1 - _SOLAR[area] * (0.85 + 0.15 * dry) * _SUN)
        for area in AREAS
    }
