"""Flags the readings that look like a slip. Each is compared as the mean power of its interval."""

from collections.abc import Sequence

import pandas as pd

from portal.submissions.calc.plausibility.doubts import (
    CHECK_DIRECTION,
    CHECK_FIGURE,
    MATERIAL_KW,
    TIMES,
    Doubts,
    far_apart,
)
from portal.text import Text
from settlement.metering.calc.intervals import DayOfReadings

METER = ["point", "meter"]
INTERVAL = [*METER, "day", "end"]
_IDLE_KW, _A_DAY = 200, 24
_AGREE_KW = 5_000
_SHRUNK = 9
"""Trade on a tie comes and goes, so a quiet file is doubted only at nearly a tenth of the days before."""

_AT = Text(
    "{point} reads {mwh} MWh in the interval that ends at {time} on {day:%d/%m/%Y}, or {kw} MW",
    "{point} registra {mwh} MWh en el intervalo que termina a las {time} del {day:%d/%m/%Y}, o sea {kw} MW",
)


def _reads(en: str, es: str) -> Text:
    return Text(f"{_AT.en}, {en}.", f"{_AT.es}, {es}.")


_BEYOND_LINES = _reads("and its lines carry at most {capacity_kw} MW", "y sus líneas llevan a lo sumo {capacity_kw} MW")
_ODD = _reads(
    "and its other readings stay near {high_kw} MW or less", "y sus demás lecturas rondan {high_kw} MW o menos"
)
_OTHER_METER = _reads("and its other meter {twin_kw} MW", "y su otro medidor, {twin_kw} MW")
_REWRITTEN = _reads("and an earlier file gave {old_kw} MW", "y un archivo anterior daba {old_kw} MW")
_UNLIKE = _reads(
    "its highest in the file, against {usual_kw} MW in the days before",
    "su máximo en el archivo, frente a {usual_kw} MW en los días anteriores",
)
_IDLE = _reads("and that is its highest in the file", "y ese es su máximo en el archivo")


def reading_rows(days: Sequence[DayOfReadings]) -> pd.DataFrame:
    """A row for each reading that has a value. `kw` is positive for energy delivered."""
    rows = [
        (day.point, day.meter, day.day, end, minutes, wh, row)
        for day in days
        for (end, minutes, wh, _), row in zip(day.readings, day.rows or [day.row] * len(day.readings), strict=True)
        if wh is not None
    ]
    table = pd.DataFrame(rows, columns=[*INTERVAL, "minutes", "wh", "row"])
    table = table.astype({"point": "str", "meter": "str", "end": "int64", "minutes": "int64", "wh": "float64"})
    table["kw"] = table["wh"] * 60 / table["minutes"] / 1000
    return table.assign(size=table["kw"].abs())


def question(rows: pd.DataFrame, capacities: pd.Series, stored: pd.DataFrame, doubts: Doubts) -> pd.DataFrame:
    """Add a flag to `doubts` for the readings that look like a slip, and give their rows.

    `capacities` has what each point's lines can carry. `stored` has the unflagged readings of these days and the recent
    ones.
    """
    size, meters = rows["size"], [rows[name] for name in METER]
    earlier = stored[stored["day"] < rows["day"].min()] if len(stored) and len(rows) else stored[:0]
    twins = rows.assign(meter=rows["meter"].map({"main": "backup", "backup": "main"}))
    rows = rows.assign(capacity_kw=rows["point"].map(capacities).astype(float))
    rows = rows.join(rows.groupby(METER)["size"].quantile(0.75, interpolation="lower").rename("high_kw"), on=METER)
    rows = rows.join(earlier.groupby(METER)["size"].max().rename("usual_kw"), on=METER)
    for name, table in (("twin_kw", twins), ("old_kw", stored)):
        rows = rows.join(table.drop_duplicates(INTERVAL).set_index(INTERVAL)["kw"].rename(name), on=INTERVAL)
    is_peak = rows.index.isin(size.groupby(meters).idxmax())
    long = size.groupby(meters).transform("size") >= _A_DAY
    # A tie may idle for most of a day, so only a reading far above both its neighbours stands out.
    beside = pd.concat([size.groupby(meters).shift(step) for step in (1, -1)], axis=1).max(axis=1)
    spike = far_apart(size, beside) & (size >= TIMES * rows["high_kw"]) & (size - beside >= MATERIAL_KW)
    grown = (size >= TIMES * rows["usual_kw"]) & (size - rows["usual_kw"] >= 5 * MATERIAL_KW)
    shrunk = long & far_apart(size, rows["usual_kw"], _SHRUNK) & (rows["usual_kw"] - size >= MATERIAL_KW)
    twin, old = rows["twin_kw"], rows["old_kw"]
    questions = (
        (size > rows["capacity_kw"], _BEYOND_LINES, CHECK_FIGURE),
        (spike, _ODD, CHECK_FIGURE),
        (far_apart(size, twin.abs()) & (size - twin.abs() >= _AGREE_KW), _OTHER_METER, CHECK_FIGURE),
        (_is_reversed(rows["kw"], twin) & (rows["meter"] == "main"), _OTHER_METER, CHECK_DIRECTION),
        (far_apart(size, old.abs()) & ((size - old.abs()).abs() >= _AGREE_KW), _REWRITTEN, CHECK_FIGURE),
        (_is_reversed(rows["kw"], old), _REWRITTEN, CHECK_DIRECTION),
        (is_peak & (grown | shrunk), _UNLIKE, CHECK_FIGURE),
        (is_peak & long & (size > 0) & (size < _IDLE_KW) & rows["usual_kw"].isna(), _IDLE, CHECK_FIGURE),
    )
    doubted = pd.Series(False, rows.index)
    for wrong, cause, remedy in questions:
        if (new := wrong & ~doubted).any():
            _flag(rows[new].sort_values("size", ascending=False), doubts, cause, remedy)
            doubted |= new
    return rows[doubted]


def _is_reversed(one: pd.Series, other: pd.Series) -> pd.Series:
    """Whether two readings are of nearly the same size and opposite signs, as when the two columns are swapped."""
    return (one * other < 0) & (one.abs() >= _AGREE_KW) & ((one + other).abs() < one.abs() / 10)


def _flag(rows: pd.DataFrame, doubts: Doubts, cause: Text, remedy: Text) -> None:
    times = [f"{end // 60:02d}:{end % 60:02d}" for end in rows["end"]]
    rows = rows.assign(time=times, mwh=[f"{wh / 1e6:.3f}" for wh in rows["wh"]])
    for column, part in (("delivered_kwh", rows[rows["wh"] > 0]), ("received_kwh", rows[rows["wh"] < 0])):
        doubts.of_rows(part, column, cause, remedy)
