"""Doubts about offers and declarations.

Both are tables of blocks here. A declared energy is a block whose side is `declared`, with the contract for its offer.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from portal.submissions.matching import Statement
from portal.submissions.plausibility.doubts import (
    CHECK_DIRECTION,
    MATERIAL_KW,
    TIMES,
    Doubts,
    Known,
    far_apart,
    largest,
    typical,
)
from portal.text import Text

DECLARED = "declared"
REFERENCE_PRICE_CENTS = 10_000
"""At which declared energy counts against a guarantee."""
_FIELDS = {"period": "int64", "block": "int64", "kw": "int64", "price_cents": "int64", "required_kw": "int64"}
_NAMES = ("agent", "offer", "node", "side", "right")
_SERIES = ["agent", "offer", "side", "block"]
_DEAR_CENTS, _CHEAP_CENTS, _PER_KWH_CENTS = 500_00, 20_00, 2_00
_MANY_BLOCKS = 24
_SMALL_KW, _PRICED_KW = 100, 1_000

_BEYOND_LINES = Text(
    "{agent} has {total_kw} MW at node {node} in period {period}, {kw} MW of them here, "
    "and all the node's lines together carry {capacity_kw} MW.",
    "{agent} tiene {total_kw} MW en el nodo {node} en el periodo {period}, {kw} MW de ellos aquí, "
    "y todas las líneas del nodo juntas llevan {capacity_kw} MW.",
)
_ODD_SIZE = Text(
    "{offer} has {kw} MW in period {period}, against about {typical_kw} MW in the others.",
    "{offer} tiene {kw} MW en el periodo {period}, frente a unos {typical_kw} MW en los demás.",
)
_UNLIKE_SIZE = Text(
    "{offer} has about {median_kw} MW a period, against {usual_kw} MW in your earlier file.",
    "{offer} tiene unos {median_kw} MW por periodo, frente a {usual_kw} MW en su archivo anterior.",
)
_ALL_SMALL = Text("The largest quantity in the file is {kw} MW.", "La mayor cantidad del archivo es de {kw} MW.")
_UNDER_RIGHT = Text(
    "{offer} declares no more than {kw} MW, on a right of {right_kw} MW.",
    "{offer} no declara más de {kw} MW, con un derecho de {right_kw} MW.",
)
_UNDER_DECLARED = Text(
    "{offer} requires {required_kw} MW in period {period}, of the {kw} MW that it declares.",
    "{offer} requiere {required_kw} MW en el periodo {period}, de los {kw} MW que declara.",
)
_UNLIKE_DECLARED = Text(
    "{offer} offers {total_kw} MW in period {period}, and declares {declared_kw} MW.",
    "{offer} oferta {total_kw} MW en el periodo {period}, y declara {declared_kw} MW.",
)
_DEAR = Text(
    "{offer} has a price of {price_cents} USD/MWh in period {period}, far above the market's usual ones.",
    "{offer} tiene un precio de {price_cents} USD/MWh en el periodo {period}, muy superior a los usuales del mercado.",
)
_NEGATIVE = Text(
    "{offer} has a negative price in period {period}: {price_cents} USD/MWh.",
    "{offer} tiene un precio negativo en el periodo {period}: {price_cents} USD/MWh.",
)
_CHEAP = Text(
    "The highest price of {agent} for energy is {price_cents} USD/MWh, far below the market's usual ones.",
    "El mayor precio de {agent} por la energía es de {price_cents} USD/MWh, muy inferior a los usuales del mercado.",
)
_ODD_PRICE = Text(
    "{offer} has a price of {price_cents} USD/MWh in period {period}, against about {typical_cents} in the others.",
    "{offer} tiene un precio de {price_cents} USD/MWh en el periodo {period}, y unos {typical_cents} en los demás.",
)
_UNLIKE_PRICE = Text(
    "{offer} has a price of about {median_cents} USD/MWh, against {usual_cents} in your earlier file.",
    "{offer} tiene un precio de unos {median_cents} USD/MWh, frente a {usual_cents} en su archivo anterior.",
)
_OTHER_SIDE = Text(
    "{offer} has changed between injection and withdrawal since your earlier file.",
    "{offer} cambió entre inyección y retiro respecto de su archivo anterior.",
)
_FEW_HOURS = Text(
    "The file covers {count} periods, and your earlier one covered {usual}.",
    "El archivo cubre {count} periodos, y su archivo anterior cubría {usual}.",
)
_GUARANTEE = Text(
    "The offers and declarations of {agent} commit {total_cents} USD, and its guarantee is {available_cents} USD. "
    "All of them would be invalidated from period {first} on. This row commits the most.",
    "Las ofertas y declaraciones de {agent} comprometen {total_cents} USD, y su garantía es de {available_cents} USD. "
    "Todas se invalidarían desde el periodo {first}. Esta fila es la que más compromete.",
)
_COMMIT_LESS = Text(
    "Check the quantities and prices. Send a corrected file, or have the guarantee raised and confirm this one.",
    "Revise cantidades y precios. Envíe un archivo corregido, o amplíe la garantía y confirme este.",
)


def declared_blocks(statements: Iterable[Statement]) -> pd.DataFrame:
    """What the parties declared and offered. A period of zero is a period left out."""
    rows: list[tuple[object, ...]] = []
    for said in statements:
        node = said.terms["injection_node" if said.party == "seller" else "withdrawal_node"]
        own, right = (said.agent, said.contract, node), said.terms["right"]
        rows += [(hour, 0, kw, 0, needed, *own, DECLARED, right) for hour, (kw, needed) in said.by_period.items()]
        rows += [(hour, block, kw, price, 0, *own, side, right) for hour, side, block, kw, price in said.blocks]
    return pd.DataFrame(rows, columns=[*_FIELDS, *_NAMES]).astype(_FIELDS | dict.fromkeys(_NAMES, "str"))


def question_offers(rows: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    if rows.empty:
        return
    usual = rows[:0] if known.usual is None else known.usual
    _quantities(rows, usual, known, doubts, "mw")
    _prices(rows, usual, doubts, "price")
    _whole(rows, usual, known, doubts, "mw")
    sides, usual_sides = (table.drop_duplicates(["agent", "offer", "side"]) for table in (rows, usual))
    sides, usual_sides = (table.drop_duplicates(["agent", "offer"], keep=False) for table in (sides, usual_sides))
    both = sides.merge(usual_sides[["agent", "offer", "side"]], on=["agent", "offer"], suffixes=("", "_usual"))
    doubts.of_rows(both[both["side"] != both["side_usual"]], "side", _OTHER_SIDE, CHECK_DIRECTION)


def question_declarations(rows: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    if rows.empty:
        return
    usual = rows[:0] if known.usual is None else known.usual
    energies, blocks = rows[rows["side"] == DECLARED], rows[rows["side"] != DECLARED]
    _quantities(energies, usual, known, doubts, "declared_mw")
    new = energies[~energies["offer"].isin(usual["offer"])]
    most = largest(new, ["offer"], "kw")
    most = most.assign(right_kw=most["right"].map(known.rights.set_index("right")["kw"]).astype(float))
    doubts.of_rows(most[far_apart(most["kw"], most["right_kw"])], "declared_mw", _UNDER_RIGHT)
    doubts.of_rows(new[far_apart(new["kw"], new["required_kw"])], "required_mw", _UNDER_DECLARED)
    key = ["agent", "offer", "period"]
    declared = energies.drop_duplicates(key)[[*key, "kw"]].rename(columns={"kw": "declared_kw"})
    blocks = blocks.merge(declared, on=key, how="left")
    blocks["total_kw"] = blocks.groupby([*key, "side"])["kw"].transform("sum")
    for prefix, part in blocks.groupby(np.where(blocks["side"] == "transmission", "pmax", "flex")):
        is_new = ~part["offer"].isin(usual["offer"]) | (part["total_kw"] > part["declared_kw"])
        unlike = largest(part[far_apart(part["total_kw"], part["declared_kw"]) & is_new], ["offer"], "kw")
        doubts.of_rows(unlike, f"{prefix}_{{block}}_mw", _UNLIKE_DECLARED)
        _quantities(part, usual, known, doubts, f"{prefix}_{{block}}_mw")
        _prices(part, usual, doubts, f"{prefix}_{{block}}_price")
    _whole(rows, usual, known, doubts, "declared_mw")


def _quantities(rows: pd.DataFrame, usual: pd.DataFrame, known: Known, doubts: Doubts, column: str) -> None:
    place = ["agent", "node", "side"]
    totals = rows.groupby([*place, "period"])["kw"].transform("sum")
    rows = rows.assign(total_kw=totals, capacity_kw=known.capacity(rows["node"]))
    doubts.of_rows(largest(rows[totals > rows["capacity_kw"]], place, "kw"), column, _BEYOND_LINES)
    rows = _beside_its_like(rows, usual, "kw", "kw")
    # Sun and wind fade to almost nothing, so a single small hour is doubted only at a hundredth.
    odd = (rows["kw"] >= TIMES * rows["typical_kw"]) | far_apart(rows["kw"], rows["typical_kw"], 10 * TIMES)
    material = (rows["kw"] - rows["typical_kw"]).abs() >= MATERIAL_KW / 2
    doubts.of_rows(rows[odd & material], column, _ODD_SIZE)
    unlike = far_apart(rows["median_kw"], rows["usual_kw"]) & (
        (rows["median_kw"] - rows["usual_kw"]).abs() >= _PRICED_KW
    )
    doubts.of_rows(largest(rows[unlike], ["agent", "offer"], "kw"), column, _UNLIKE_SIZE)


def _prices(rows: pd.DataFrame, usual: pd.DataFrame, doubts: Doubts, column: str) -> None:
    """A price like one that the sender has already stood by is not doubted again."""
    price, series = rows["price_cents"], ["agent", "offer"]
    before = usual.groupby("agent")["price_cents"]
    highest, lowest = (rows["agent"].map(extreme).astype(float).fillna(0) for extreme in (before.max(), before.min()))
    doubts.of_rows(largest(rows[price > np.maximum(_DEAR_CENTS, 1.5 * highest)], series, "price_cents"), column, _DEAR)
    doubts.of_rows(rows[(price < 0) & (lowest >= 0)].drop_duplicates(series), column, _NEGATIVE, CHECK_DIRECTION)
    energy = rows[(rows["side"] != "transmission") & ~rows["agent"].isin(usual["agent"].unique())]
    floors = np.where(energy.groupby("agent")["kw"].transform("size") >= _MANY_BLOCKS, _CHEAP_CENTS, _PER_KWH_CENTS)
    dearest = largest(energy.assign(floor=floors), ["agent"], "price_cents")
    doubts.of_rows(dearest[(dearest["price_cents"] > 0) & (dearest["price_cents"] < dearest["floor"])], column, _CHEAP)
    rows = _beside_its_like(rows[rows["kw"] >= _PRICED_KW], usual, "price_cents", "cents")
    doubts.of_rows(rows[far_apart(rows["price_cents"], rows["typical_cents"])], column, _ODD_PRICE)
    unlike = rows[far_apart(rows["median_cents"], rows["usual_cents"])]
    doubts.of_rows(largest(unlike, series, "price_cents"), column, _UNLIKE_PRICE)


def _beside_its_like(rows: pd.DataFrame, usual: pd.DataFrame, figure: str, unit: str) -> pd.DataFrame:
    """Adds each block's `typical` figure in the other periods, its `median`, and its `usual` median."""
    before = usual[usual[figure] > 0].groupby(_SERIES)[figure].median().rename(f"usual_{unit}")
    median = rows[figure].where(rows[figure] > 0).groupby([rows[name] for name in _SERIES]).transform("median")
    return rows.assign(**{f"typical_{unit}": typical(rows, _SERIES, figure), f"median_{unit}": median}).join(
        before, on=_SERIES
    )


def _whole(rows: pd.DataFrame, usual: pd.DataFrame, known: Known, doubts: Doubts, column: str) -> None:
    if usual.empty and rows["kw"].max() < _SMALL_KW:
        doubts.of_rows(rows.nlargest(1, "kw"), column, _ALL_SMALL)
    count, usual_count = rows["period"].nunique(), usual["period"].nunique()
    if count <= usual_count / 4:
        doubts.of_file(_FEW_HOURS.format(count=count, usual=usual_count))
    if known.guarantees is not None:
        doubts.of_rows(_beyond_guarantees(rows, known.guarantees, known.others), column, _GUARANTEE, _COMMIT_LESS)


def _beyond_guarantees(rows: pd.DataFrame, guarantees: pd.DataFrame, others: pd.DataFrame | None) -> pd.DataFrame:
    """For each agent whose guarantee would fall short if all its contracts matched, its row that commits the most."""

    def committed(table: pd.DataFrame) -> pd.DataFrame:
        bought = table["price_cents"].clip(lower=0) * (table["side"] == "withdrawal")
        price = bought.mask(table["side"] == DECLARED, REFERENCE_PRICE_CENTS)
        table = table.assign(cents=table["kw"].astype(float) * price / 1000)
        return table[table["cents"] > 0].drop_duplicates([*_SERIES, "period"])

    own = committed(rows)
    both = pd.concat([own, *([] if others is None else [committed(others)])])
    hours = both.groupby(["agent", "period"], as_index=False)[["cents"]].sum()
    hours["available_cents"] = hours["agent"].map(guarantees.set_index("agent")["available_cents"]).astype(float).fillna(0)
    hours["total_cents"] = hours.groupby("agent")["cents"].transform("sum")
    short = hours[hours.groupby("agent")["cents"].cumsum() > hours["available_cents"]].drop_duplicates("agent")
    return largest(own, ["agent"], "cents").merge(short.drop(columns="cents").rename(columns={"period": "first"}))
