"""Columns of energy times columns of price, in integers that cannot overflow."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from portal.exact import divide
from portal.market import PERIODS
from portal.problems import RunFailed
from portal.text import Text

_SAFE = 2**61
_LARGEST_CENTS = 10**14
"""A trillion dollars on one line. Below it, the sums of a period stay within 64 bits."""

_TOO_LARGE = Text(
    "An amount passes a trillion dollars. Check the units of the energies and prices.",
    "Un monto supera el billón de dólares. Revise las unidades de las energías y los precios.",
)


def cents(products: Sequence[tuple[pd.Series, pd.Series]], per: int = 1000) -> np.ndarray:
    """Each row's amount, from pairs of columns such as kW and cents per MWh.

    The sum of the products divided by `per`, rounded once, half away from zero. Missing values count as zero.
    """
    pairs = [(_whole(quantity), _whole(price)) for quantity, price in products]
    if sum(_largest(quantity) * _largest(price) for quantity, price in pairs) >= _SAFE:
        pairs = [(quantity.astype(object), price.astype(object)) for quantity, price in pairs]
    return checked(divide(np.sum([quantity * price for quantity, price in pairs], axis=0), per))


def checked(amounts: np.ndarray) -> np.ndarray:
    """The amounts as 64-bit integers. One above a trillion dollars fails the run."""
    if _largest(amounts) > _LARGEST_CENTS:
        raise RunFailed([_TOO_LARGE])
    return amounts.astype("int64")


def among(codes: pd.Series, known: pd.Series) -> np.ndarray:
    """Which of the codes are known: a quicker `codes.isin(known)`, which takes the known codes one by one."""
    return np.asarray(pc.is_in(_texts(codes), pc.unique(_texts(known))))


def awarded_kw(offers: pd.DataFrame, awards: pd.DataFrame) -> np.ndarray:
    """What each offer block was awarded: zero if `awards` does not list it."""
    named = pc.unique(_texts(awards["offer"]))
    blocks = pd.Index(awards["block"].unique())

    def keys(rows: pd.DataFrame) -> np.ndarray:
        offer = np.asarray(pc.index_in(_texts(rows["offer"]), named).fill_null(-1), dtype="int64")
        block = blocks.get_indexer(rows["block"])
        return (offer * (len(blocks) + 1) + block + 1) * len(PERIODS) + rows["period"].to_numpy("int64")

    return np.append(awards["kw"].to_numpy("int64"), 0)[pd.Index(keys(awards)).get_indexer(keys(offers))]


def price_at(prices: pd.DataFrame, rows: pd.DataFrame, node_column: str) -> pd.Series:
    """The price of each row's node in its period, missing where there is none."""
    codes, nodes = pd.factorize(pd.concat([prices["node"], rows[node_column]]))
    position = np.full((len(PERIODS), len(nodes) + 1), -1)
    position[prices["period"].to_numpy("int64"), codes[: len(prices)]] = np.arange(len(prices))
    found = position[rows["period"].to_numpy("int64"), codes[len(prices) :]]
    return pd.Series(prices["price_cents"].astype("Int64").array.take(found, allow_fill=True), rows.index)


def _texts(codes: pd.Series) -> pa.Array | pa.ChunkedArray:
    return pa.array(codes.astype("str"))


def _whole(column: pd.Series) -> np.ndarray:
    return column.fillna(0).to_numpy("int64")


def _largest(values: np.ndarray) -> int:
    return int(np.abs(values).max(initial=0))
