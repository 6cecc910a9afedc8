"""Finds the figures in offers and declarations that look like slips.

Both are tables of blocks here. A declared energy is a block whose side is `declared`, with the contract for its offer.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from portal.market import PERIODS
from portal.submissions.calc.matching import Declaration
from portal.submissions.calc.plausibility.doubts import CHECK_DIRECTION, MATERIAL_KW, TIMES, Doubts, Known, far_apart
from portal.submissions.calc.plausibility.figures import ComparedRows, Floats, Mask
from portal.text import Text

DECLARED = "declared"
REFERENCE_PRICE_CENTS = 10_000
"""The price, in cents per MWh, at which declared energy counts against a guarantee."""
_NUMBERS = ("period", "block", "kw", "price_cents", "required_kw")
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
    "El archivo cubre {count} de los 24 periodos, y su archivo anterior cubría {usual}.",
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


def declared_blocks(declarations: Iterable[Declaration]) -> pd.DataFrame:
    """What the parties declared and offered, as one table of blocks. A period of zero is a period left out."""
    rows: list[tuple[object, ...]] = []
    for said in declarations:
        node = said.terms["injection_node" if said.party == "seller" else "withdrawal_node"]
        own, right = (said.agent, said.contract, node), said.terms["right"]
        rows += [(hour, 0, kw, 0, needed, *own, DECLARED, right) for hour, (kw, needed) in said.by_period.items()]
        rows += [(hour, block, kw, price, 0, *own, side, right) for hour, side, block, kw, price in said.blocks]
    columns = zip([*_NUMBERS, *_NAMES], list(zip(*rows, strict=True)) or [()] * len(_NUMBERS + _NAMES), strict=True)
    return pd.DataFrame(
        {name: pd.array(cells, "str") if name in _NAMES else np.array(cells, int) for name, cells in columns}
    )


def question_offers(table: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    """Flag offers of an unlikely size or price, those that changed side, and an agent's guarantee if it falls short."""
    if table.empty:
        return
    rows, every = ComparedRows(table, known.usual), np.ones(len(table), bool)
    _quantities(rows, known, doubts, {"mw": every})
    _prices(rows, doubts, {"price": every})
    _whole(rows, known, doubts, "mw")
    offers = rows.by("agent", "offer")
    turned = ~offers.is_new & rows.by("agent", "offer", "side").is_new
    doubts.where(rows, offers.worst(turned, rows["kw"]), "side", _OTHER_SIDE, CHECK_DIRECTION)


def question_declarations(table: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    """Flag declared energies and blocks that are unlikely in themselves, or beside their right or each other."""
    if table.empty:
        return
    rows = ComparedRows(table, known.usual)
    kw, energy, bid = rows["kw"], rows.having("side", DECLARED), rows.having("side", "transmission")
    blocks = {"pmax_{block}": bid, "flex_{block}": ~bid & ~energy}
    _quantities(rows, known, doubts, {"declared_mw": energy} | {f"{name}_mw": part for name, part in blocks.items()})
    contracts = rows.by("offer")
    new = energy & contracts.is_new
    rights = dict(zip(known.rights["right"].tolist(), known.rights["kw"].tolist(), strict=True))
    right = np.array([rights.get(code, np.nan) for code in table["right"].tolist()])
    doubts.where(rows, contracts.worst(new, kw) & far_apart(kw, right), "declared_mw", _UNDER_RIGHT, right_kw=right)
    doubts.where(rows, new & far_apart(kw, rows["required_kw"]), "required_mw", _UNDER_DECLARED)
    declared = rows.by("offer", "period").most(kw * energy)
    total = rows.by("agent", "offer", "period", "side").total(kw)
    unlike = far_apart(total, declared) & (contracts.is_new | (total > declared))
    for name, part in blocks.items():
        wrong = contracts.worst(unlike & part, kw)
        doubts.where(rows, wrong, f"{name}_mw", _UNLIKE_DECLARED, total_kw=total, declared_kw=declared)
    _prices(rows, doubts, {f"{name}_price": part for name, part in blocks.items()})
    _whole(rows, known, doubts, "declared_mw")


def _quantities(rows: ComparedRows, known: Known, doubts: Doubts, columns: Mapping[str, Mask]) -> None:
    """Flag MW beyond what a node's lines carry, or far from the same offer's in other hours or on other days.

    `columns` says which rows' quantities stand under each heading of the file.
    """
    kw, series, place = rows["kw"], rows.by(*_SERIES), ("agent", "node", "side")
    total, capacity = rows.by(*place, "period").total(kw), known.capacity(rows.table["node"]).to_numpy()
    beyond = rows.by(*place).worst(total > capacity, kw)
    typical, median, usual = series.typical(kw), series.median(kw), series.median(rows.before("kw"), usual=True)
    # Sun and wind fade to almost nothing, so a single small hour is doubted only at a sixtieth.
    odd = ((kw >= TIMES * typical) | far_apart(kw, typical, 10 * TIMES)) & (abs(kw - typical) >= MATERIAL_KW / 2)
    unlike = rows.by("agent", "offer").worst(far_apart(median, usual) & (abs(median - usual) >= _PRICED_KW), kw)
    for column, part in columns.items():
        doubts.where(rows, part & beyond, column, _BEYOND_LINES, total_kw=total, capacity_kw=capacity)
        doubts.where(rows, part & odd, column, _ODD_SIZE, typical_kw=typical)
        doubts.where(rows, part & unlike, column, _UNLIKE_SIZE, median_kw=median, usual_kw=usual)


def _prices(rows: ComparedRows, doubts: Doubts, columns: Mapping[str, Mask]) -> None:
    """Flag prices that are very high, negative, very low, or unlike the same offer's in other hours or on other days.

    A price like one that the sender has already stood by is not doubted again.
    """
    price, before = rows["price_cents"], rows.before("price_cents")
    agents, offers, series = rows.by("agent"), rows.by("agent", "offer"), rows.by(*_SERIES)
    dear = offers.worst(price > np.fmax(_DEAR_CENTS, 1.5 * agents.most(before, usual=True)), price)
    negative = offers.worst((price < 0) & ~(agents.most(-before, usual=True) > 0), -price)
    energy = (rows.having("side", "injection") | rows.having("side", "withdrawal")) & agents.is_new
    floor = np.where(agents.total(energy) >= _MANY_BLOCKS, _CHEAP_CENTS, _PER_KWH_CENTS)
    cheap = agents.worst(energy, price) & (price > 0) & (price < floor)
    priced = np.where(rows["kw"] >= _PRICED_KW, price, 0)
    typical, median, usual = series.typical(priced), series.median(priced), series.median(before, usual=True)
    unlike = offers.worst(far_apart(median, usual), price)
    for column, part in columns.items():
        doubts.where(rows, part & dear, column, _DEAR)
        doubts.where(rows, part & negative, column, _NEGATIVE, CHECK_DIRECTION)
        doubts.where(rows, part & cheap, column, _CHEAP)
        doubts.where(rows, part & far_apart(priced, typical), column, _ODD_PRICE, typical_cents=typical)
        doubts.where(rows, part & unlike, column, _UNLIKE_PRICE, median_cents=median, usual_cents=usual)


def _whole(rows: ComparedRows, known: Known, doubts: Doubts, column: str) -> None:
    """Flag the file as a whole: tiny quantities throughout, far fewer periods than usual, or a guarantee exceeded."""
    kw, count, usual_count = rows["kw"], len(set(rows["period"])), len(set(rows.before("period")))
    if not usual_count:
        doubts.where(rows, rows.by().worst(kw >= 0, kw) & (kw < _SMALL_KW), column, _ALL_SMALL)
    if count <= usual_count / 4 and not known.is_typed:
        doubts.of_file(_FEW_HOURS.format(count=count, usual=usual_count))
    if known.guarantees is not None:
        _guarantees(rows, known.guarantees, known.others, doubts, column)


def _guarantees(
    rows: ComparedRows, guarantees: pd.DataFrame, others: pd.DataFrame | None, doubts: Doubts, column: str
) -> None:
    """Flag each agent whose guarantee would fall short if all its contracts matched, at its row that commits most."""
    available = dict(zip(guarantees["agent"].tolist(), guarantees["available_cents"].tolist(), strict=True))
    hours: dict[str, Floats] = defaultdict(lambda: np.zeros(len(PERIODS)))
    own = _committed(rows.table)
    for table, cents in ((rows.table, own), *([] if others is None else [(others, _committed(others))])):
        codes, agents = pd.factorize(table["agent"])
        sums = np.zeros((len(agents), len(PERIODS)))
        np.add.at(sums, (codes, table["period"].to_numpy(int)), cents)
        for agent, by_period in zip(agents.tolist(), sums, strict=True):
            hours[agent] += by_period
    for place in np.flatnonzero(rows.by("agent").worst(own > 0, own)):
        agent = rows.table["agent"].iloc[place]
        if (used := hours[agent].cumsum())[-1] > (left := available.get(agent, 0)):
            short = rows.table.iloc[[place]].assign(total_cents=used[-1], available_cents=left)
            doubts.of_rows(short.assign(first=(used > left).argmax()), column, _GUARANTEE, _COMMIT_LESS)


def _committed(table: pd.DataFrame) -> Floats:
    """The cents that each row puts at risk. An agent that is both parties to a contract answers for it once."""
    rows = ComparedRows(table, None)
    price = np.maximum(rows["price_cents"], 0) * rows.having("side", "withdrawal")
    if (declared := rows.having("side", DECLARED)).any():
        price[rows.by("agent", "offer", "period").worst(declared, price)] = REFERENCE_PRICE_CENTS
    return rows["kw"] * price / 1000
