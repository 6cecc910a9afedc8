"""Sets of stored files, read as tables and as cases."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import pandas as pd

from auctions.rights.calc.case import AuctionCase
from auctions.rights.calc.folder import read_auction_case
from portal.jobs.files import scratch_case, store
from portal.jobs.models import StoredFile
from portal.tables.read import read_table
from portal.tables.schema import Schema

Stored = Mapping[str, StoredFile]


def by_name(files: Any) -> dict[str, StoredFile]:
    return {file.name: file for file in files.order_by("name")}


def store_all(files: Mapping[str, bytes]) -> list[StoredFile]:
    return [store(content, name) for name, content in files.items()]


def contents(files: Stored) -> dict[str, bytes]:
    return {name: file.read() for name, file in files.items()}


def case_of(files: Mapping[str, bytes]) -> AuctionCase:
    with scratch_case(files) as (folder, _results):
        return read_auction_case(folder)


def table_in(files: Stored, schema: Schema) -> pd.DataFrame:
    file = files.get(f"{schema.name}.csv")
    if file is None:
        return schema.frame()
    if not (slot := _slot(file.sha256, *schema.fields)):
        slot.append(read_table(schema, file.read(), file.name).reset_index(drop=True))
    return slot[0].copy(deep=False)


@lru_cache(maxsize=64)
def _slot(*key: str) -> list[pd.DataFrame]:
    """Where a parsed table is kept, for as long as it is among the last used."""
    return []
