"""Computes a week's CVT curves: what each further step of wheeling adds to the cost of a country's own dispatch."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from auctions.dispatch_2002.calc.costs import SIGNS
from auctions.dispatch_2002.calc.curves import tables
from auctions.dispatch_2002.calc.curves.case import CurveCase, blocks_of, read_case
from auctions.dispatch_2002.calc.curves.national import NationalDispatch, NationalHour
from auctions.dispatch_2002.calc.tables import CURVES, DIRECTIONS
from auctions.networks.calc.network import Network, kilowatts, nearest_whole
from auctions.networks.calc.topology import Topology
from auctions.record import with_record
from portal.exact import mw
from portal.market import AREA_NAMES
from portal.problems import BadInput, Problem
from portal.progress import Progress, silent
from portal.tables.folder import write_folder
from portal.tables.read_log import recording
from portal.tables.write import to_csv
from portal.text import Text

CHECKS = ("optimality", "losses")
_FINEST_KW = 1000
_NAMED = 5

_WHERE = Text("{area}, periods {first} to {last}", "{area}, periodos {first} a {last}")
_APART = Text(
    "Nodes {north} and {south} are not connected inside {area}.",
    "Los nodos {north} y {south} no están conectados dentro de {area}.",
)
_CHECK_LINES = Text("Check its lines, and the ends of its crossing.", "Revise sus líneas y los extremos de su porteo.")
_UNSERVED = Text(
    "{where}: units of {capacity:,} MW cannot serve a demand of {demand:,} MW and its losses within the lines' limits.",
    "{where}: unidades de {capacity:,} MW no pueden servir una demanda de {demand:,} MW y sus pérdidas dentro de los "
    "límites de las líneas.",
)
_WASTES = Text(
    "{where}: the limits of {lines} give some nodes a negative price, and such a dispatch cannot be computed.",
    "{where}: los límites de {lines} dan precio negativo a algunos nodos, y un despacho así no puede calcularse.",
)
_CHECK_DATA = Text(
    "Check the demand, the units and the limits. Give imports, or rationing, as a unit with its cost.",
    "Revise demanda, unidades y límites. Indique importaciones o racionamiento como una unidad con su costo.",
)
_CUT_SHORT = Text(
    "{where}: the {direction} curve ends at {mw} MW. Beyond it some prices are negative, and no cost is computed.",
    "{where}: la curva {direction} termina en {mw} MW. Más allá hay precios negativos y no se calcula el costo.",
)
_LEFT_OUT = Text(
    "{title}: {count} rows with {mw:,} MW were not used, as their nodes ({nodes}) are not joined to a crossing by "
    "lines inside El Salvador, Nicaragua or Costa Rica.",
    "{title}: no se usaron {count} filas con {mw:,} MW, pues sus nodos ({nodes}) no están unidos a un porteo por "
    "líneas internas de El Salvador, Nicaragua o Costa Rica.",
)
_NEGATIVE = Text(
    "{area}: {count} lines have a negative resistance, and were taken as lossless.",
    "{area}: {count} líneas tienen resistencia negativa y se tomaron sin pérdidas.",
)


@dataclass(frozen=True)
class Computed:
    """A week's CVT curves, with the dispatch behind each of their steps in `workings`."""

    case: CurveCase
    curves: pd.DataFrame
    workings: pd.DataFrame
    warnings: list[Text]


def compute(case: CurveCase, progress: Progress = silent) -> Computed:
    """The CVT curve of each country, hour block and direction, with the workings behind each step.

    A negative CVT counts as zero (annex H). A curve ends where its country can carry no more, to the MW.
    """
    curves: list[tuple[Any, ...]] = []
    workings: list[tuple[Any, ...]] = []
    warnings, used = list(case.warnings), set()
    for done, (area, north, south) in enumerate(case.terminals[tables.TERMINALS.fields].itertuples(index=False)):
        network = _crossed(case, area, north, south)
        used |= set(network.nodes)
        if negative := int((network.r < 0).sum()):
            warnings.append(_NEGATIVE.format(area=AREA_NAMES[area], count=negative))
        blocks = blocks_of(case.demand[case.demand["node"].isin(case.nodes.loc[case.nodes["area"] == area, "node"])])
        for k, (first, last) in enumerate(blocks):
            where = _WHERE.format(area=AREA_NAMES[area], first=first, last=last)
            progress((done + k / len(blocks)) / len(case.terminals), where)
            units, demand = (_in_block(table, network, first) for table in (case.units, case.demand))
            dispatch = NationalDispatch(network, units.sort_values("unit"), demand, north, south)
            alone = _without_wheeling(dispatch, units, demand, where)
            for direction, sign in SIGNS.items():
                points, is_cut_short = _points(dispatch, sign, alone, case)
                curve, rows = (area, first, last, direction), list(_workings(points, int(demand["kw"].sum())))
                workings += [(*curve, *row) for row in rows]
                curves += [(case.monday, *curve, *step) for step in _steps([(row[0], row[4]) for row in rows[1:]])]
                if is_cut_short:
                    way = Text(direction, DIRECTIONS[direction][0])
                    warnings.append(_CUT_SHORT.format(where=where, direction=way, mw=mw(max(points))))
    warnings += _left_out(case, used)
    return Computed(case, CURVES.frame(curves), tables.WORKINGS.frame(workings), warnings)


def run_folder(folder: Path, out: Path, progress: Progress = silent) -> Computed:
    """Compute the curves of the week in `folder`, and write them to `out`."""
    result, files = compute_folder(folder, progress)
    write_folder(out, files)
    return result


def compute_folder(folder: Path, progress: Progress = silent) -> tuple[Computed, dict[str, bytes]]:
    """The curves of the week in a case folder, with their result files."""
    with recording() as reading:
        result = compute(read_case(folder), progress)
    frames = zip(tables.RESULTS, (result.curves, result.workings, result.case.terminals), strict=True)
    files = {f"{schema.name}.csv": to_csv(schema, frame) for schema, frame in frames}
    facts = {"command": "cvt", "week": result.case.monday.isoformat()}
    return result, with_record(files, facts, reading, result.warnings, CHECKS)


def _crossed(case: CurveCase, area: str, north: str, south: str) -> Network:
    """The part of a country's network that its own lines join to the ends of its crossing."""

    def among(codes: Any) -> Network:
        inside = case.lines["from_node"].isin(codes) & case.lines["to_node"].isin(codes)
        return Network(case.nodes[case.nodes["node"].isin(codes)], case.lines[inside])

    whole = among(case.nodes.loc[case.nodes["area"] == area, "node"])
    islands = Topology(whole).island
    upper, lower = islands[whole.positions([north, south])]
    if upper != lower:
        raise BadInput([Problem(_APART.format(north=north, south=south, area=AREA_NAMES[area]), _CHECK_LINES)])
    return among(whole.nodes[islands == upper])


def _in_block(table: pd.DataFrame, network: Network, period: int) -> pd.DataFrame:
    during = (table["first_period"] <= period) & (period <= table["last_period"])
    return table[during & table["node"].isin(network.nodes)]


def _without_wheeling(
    dispatch: NationalDispatch, units: pd.DataFrame, demand: pd.DataFrame, where: Text
) -> NationalHour:
    alone = dispatch.wheeling(0) if len(units) else None
    if alone and alone.is_true:
        return alone
    if alone:
        cause = _WASTES.format(where=where, lines=_some(alone.full_lines))
    else:
        cause = _UNSERVED.format(where=where, capacity=mw(units["kw"].sum()), demand=mw(demand["kw"].sum()))
    raise BadInput([Problem(cause, _CHECK_DATA)])


def _points(
    dispatch: NationalDispatch, sign: int, alone: NationalHour, case: CurveCase
) -> tuple[dict[int, NationalHour], bool]:
    """The dispatch at the end of each step, by kW; and whether the curve stops short of what the country can carry."""
    points = {0: alone}
    for kw in (*range(case.step_kw, case.up_to_kw, case.step_kw), case.up_to_kw):
        beyond = dispatch.wheeling(sign * kw / 1000)
        if beyond and beyond.is_true:
            points[kw] = beyond
            continue
        low, high = max(points), kw
        reached = points[low]
        while high - low > _FINEST_KW:
            middle = low + max((high - low) // (2 * _FINEST_KW), 1) * _FINEST_KW
            if (outcome := dispatch.wheeling(sign * middle / 1000)) and outcome.is_true:
                low, reached = middle, outcome
            else:
                high, beyond = middle, outcome
        return points | {low: reached}, beyond is not None
    return points, False


def _workings(points: dict[int, NationalHour], demand_kw: int) -> Iterator[tuple[Any, ...]]:
    start, before = 0, points[0].cost_usd
    for kw, (cost, losses, full, _) in points.items():
        added = int(nearest_whole((cost - before) * 100_000 / (kw - start))) if kw else None
        yield kw, demand_kw, int(kilowatts(losses)), int(nearest_whole(cost * 100)), added, _some(full)
        start, before = kw, cost


def _steps(increments: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Each step's end and CVT. Rounding never makes a curve fall, and one with no step is closed at 0 MW."""
    price = 0
    for kw, cents in increments or [(0, 0)]:
        price = max(price, cents)
        yield kw, price


def _left_out(case: CurveCase, used: set[str]) -> Iterator[Text]:
    for schema, table in ((tables.DEMAND, case.demand), (tables.UNITS, case.units)):
        if len(rows := table[~table["node"].isin(used)]):
            nodes = _some(sorted(set(rows["node"])))
            yield _LEFT_OUT.format(title=schema.title, count=len(rows), mw=mw(rows["kw"].sum()), nodes=nodes)


def _some(names: list[str]) -> str:
    return ", ".join(names[:_NAMED]) + ("…" if len(names) > _NAMED else "")
