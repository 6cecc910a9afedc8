"""Joins what several senders filed into a case's tables, and a redispatch's periods into the version before it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import pandas as pd

from portal.market import PERIODS
from portal.submissions.calc import borders
from portal.tables import day
from portal.tables.case import DayCase
from portal.tables.schema import Schema
from portal.tables.write import values_of
from portal.text import Text

_DROPPED = Text(
    "{table}: {count} rows were left out, as they name a node, line or contract that the registry no longer has.",
    "{table}: se omitieron {count} filas, pues nombran un nodo, una línea o un contrato que ya no está en el registro.",
)


def joined(schema: Schema, parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Several senders' tables as one, in order of key.

    Where rows share a key, the last part's stands. A part may lack optional columns.
    """
    filled = [pd.DataFrame({c.field: values_of(c, part) for c in schema.columns}) for part in parts if len(part)]
    if not filled:
        return schema.frame()
    whole = pd.concat(filled).astype({column.field: column.dtype for column in schema.columns})
    key = [schema[name].field for name in schema.key] or schema.fields
    return whole.drop_duplicates(key, keep="last").sort_values(key).reset_index(drop=True)


def tightest_limits(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The OS/OMs' transfer limits as one table.

    Where both sides of a border file it, the tighter bound holds each way, and its operator answers for it.
    """
    return joined(day.LIMITS, [borders.tightest(parts)])


def without_orphans(case: DayCase) -> tuple[DayCase, list[Text]]:
    """The case less the rows that name a node, line or contract that is gone, with a warning for each table.

    A registry may change after a file was accepted, and one stale row must not stop the day.
    """
    nodes = case.nodes["node"].tolist()
    contracts = case.contracts[case.contracts[["injection_node", "withdrawal_node"]].isin(nodes).all(axis=1)]
    lines = {(frozenset(ends), circuit) for *ends, circuit in _line_names(case.lines)}
    sound = {
        day.NATIONAL.name: case.national["node"].isin(nodes),
        day.DECLARATIONS.name: case.declarations["contract"].isin(contracts["contract"]),
        day.UNMATCHED.name: case.unmatched[["injection_node", "withdrawal_node"]].isin(nodes).all(axis=1),
        day.OFFERS.name: case.offers["node"].isin(nodes) & case.offers["contract"].isin(["", *contracts["contract"]]),
        day.OUTAGES.name: pd.Series([(frozenset(e), c) in lines for *e, c in _line_names(case.outages)], dtype=bool),
    }
    warnings = [
        _DROPPED.format(table=schema.title, count=count)
        for schema in day.INPUTS
        if schema.name in sound and (count := int((~sound[schema.name]).sum()))
    ]
    kept = {name: getattr(case, name)[rows.to_numpy()] for name, rows in sound.items()}
    return replace(case, contracts=contracts, **kept), warnings


def _line_names(frame: pd.DataFrame) -> list[list[str]]:
    return frame[["from_node", "to_node", "circuit"]].to_numpy().tolist()


def redispatched(before: DayCase, now: DayCase, periods: Collection[int]) -> DayCase:
    """The case of a redispatch: `now` in the periods that are cleared anew, and `before` in the rest.

    Rows that have no period, such as lines and contracts, stay as they were, so that the other periods keep their
    results. New contracts are added, with their rights.
    """
    tables = {}
    for schema in (day.LIMITS, day.EXEMPT_PERIODS, day.NATIONAL, day.DECLARATIONS, day.UNMATCHED, day.OFFERS):
        old, new = getattr(before, schema.name), getattr(now, schema.name)
        tables[schema.name] = joined(schema, [old[~old["period"].isin(periods)], new[new["period"].isin(periods)]])
    others = [period for period in PERIODS if period not in periods]
    tables["outages"] = joined(day.OUTAGES, [*_within(before.outages, others), *_within(now.outages, periods)])
    tables["contracts"] = joined(day.CONTRACTS, [now.contracts, before.contracts])
    tables["rights"] = joined(
        day.RIGHTS, [now.rights[now.rights["right"].isin(tables["contracts"]["right"])], before.rights]
    )
    return replace(before, **tables)


def _within(outages: pd.DataFrame, periods: Collection[int]) -> list[pd.DataFrame]:
    """The outages, cut down to these periods."""
    parts = []
    for first, last in ranges(periods):
        part = outages[(outages["first_period"] <= last) & (outages["last_period"] >= first)]
        starts, ends = part["first_period"].clip(lower=first), part["last_period"].clip(upper=last)
        parts.append(part.assign(first_period=starts, last_period=ends))
    return parts


def ranges(periods: Collection[int]) -> list[tuple[int, int]]:
    """The ranges of consecutive periods, each as its first and last: 1, 2, 3 and 7 give (1, 3) and (7, 7)."""
    firsts = sorted(period for period in periods if period - 1 not in periods)
    return list(zip(firsts, sorted(period for period in periods if period + 1 not in periods), strict=True))
