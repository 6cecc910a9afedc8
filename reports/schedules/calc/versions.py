"""A schedule beside that of the version before it."""

from typing import Any

import pandas as pd

from portal.tables.schema import Kind, Schema


def rows_by_key(schema: Schema, table: pd.DataFrame) -> dict[tuple[Any, ...], dict[Any, Any]]:
    """Each row under its key, with None for what is blank."""
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    return {tuple(row[name] for name in schema.key): row for row in rows}


def with_changes(schema: Schema, now: pd.DataFrame, before: pd.DataFrame | None, figure: str) -> pd.DataFrame:
    """`now`, with `changed` and the `figure` of the version before filled in, if there was one.

    A row that only the earlier version has stays, at zero: what no longer has to be delivered is a change too.
    """
    if before is None:
        return now
    new, old = rows_by_key(schema, now), rows_by_key(schema, before)
    gone = {c.field: 0 if c.kind is Kind.MW else None for c in schema.columns if c.kind in (Kind.MW, Kind.PRICE)}
    return schema.frame(
        (new.get(key) or old[key] | gone)
        | {"changed": new.get(key) != old.get(key), f"previous_{figure}": old.get(key, gone)[figure]}
        for key in (*new, *(key for key in old if key not in new))
    )
