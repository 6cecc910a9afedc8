"""Compares a file of readings with the network and the readings already stored, to give its flags and totals."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import pandas as pd
from django.db.models import Q

from portal.accounts.models import User
from portal.registry.models import Line
from portal.submissions.calc.plausibility.doubts import Doubts, Known, mw
from portal.submissions.file_flags import RECENT
from settlement.metering.calc import plausibility
from settlement.metering.calc.intervals import DayOfReadings
from settlement.metering.models import MeterDay, Point, Upload

_FOLLOWED = 500
"""How many doubted readings are kept, to tell when later files have replaced them."""


def question(upload: Upload, points: Mapping[str, Point], days: Sequence[DayOfReadings]) -> dict[str, Any]:
    """Set an upload's flags, before its readings are stored. Gives the totals and doubted readings for its summary."""
    rows, first, last = plausibility.reading_rows(days), min(d.day for d in days), max(d.day for d in days)
    nodes = pd.Series({day.point: points[day.point].node for day in days})
    sound = Q(upload__flags=[]) | Q(upload__confirmed_at__isnull=False)
    stored = MeterDay.objects.filter(sound, is_current=True, day__range=(first - RECENT, last))
    stored = stored.filter(point__in=[points[code] for code in nodes.index])
    before = [DayOfReadings(*row, 0) for row in stored.values_list("point__code", "meter", "day", "readings")]
    capacities = Known(lines=Line.objects.on(last).frame()).capacity(nodes)
    doubts = Doubts(upload.file.name)
    doubted = plausibility.question(rows, capacities, _without_doubted(plausibility.reading_rows(before)), doubts)
    upload.flags = [flag.as_json() for flag in doubts.flags]
    followed = doubted.nlargest(_FOLLOWED, "size")[[*plausibility.INTERVAL, "wh"]].itertuples(index=False)
    main = rows[rows["meter"] == "main"]
    return {
        "delivered_mwh": mw(main["wh"].clip(lower=0).sum() / 1000),
        "received_mwh": mw(-main["wh"].clip(upper=0).sum() / 1000),
        "doubted": [[point, meter, day.isoformat(), end, int(wh)] for point, meter, day, end, wh in followed],
    }


def _without_doubted(stored: pd.DataFrame) -> pd.DataFrame:
    """Leave out the stored readings that are still in doubt, so that a correction is not compared with its slip.

    They stay out even once a later file has added other hours to their day.
    """
    summaries = Upload.objects.filter(confirmed_at=None).exclude(flags=[]).values_list("summary", flat=True)
    doubted = {(p, m, date.fromisoformat(d), e, wh) for s in summaries for p, m, d, e, wh in s.get("doubted", ())}
    if not doubted or stored.empty:
        return stored
    return stored[[row not in doubted for row in stored[[*plausibility.INTERVAL, "wh"]].itertuples(False, None)]]


def is_standing(upload: Upload) -> bool:
    """Whether an upload's flag still applies: some doubted reading of it has not been replaced by a later file."""
    doubted = {tuple(reading) for reading in upload.summary.get("doubted", ())}
    codes, days = {reading[0] for reading in doubted}, {date.fromisoformat(reading[2]) for reading in doubted}
    current = MeterDay.objects.filter(is_current=True, point__code__in=codes, day__in=days)
    return any(
        (point, meter, day.isoformat(), end, wh) in doubted
        for point, meter, day, readings in current.values_list("point__code", "meter", "day", "readings")
        for end, _, wh, _ in readings
    )


def doubtful_uploads(user: User) -> list[Upload]:
    """The flagged uploads that the user may see, and that are neither confirmed nor replaced."""
    flagged = Upload.objects.visible_to(user).filter(confirmed_at=None).exclude(flags=[])
    return [upload for upload in flagged.select_related("file", "user__organisation") if is_standing(upload)]
