"""The case from which a week's CVT curves are computed, read from its folder and checked."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from auctions.dispatch_2002.calc.chain import NATIONAL, STATIONS
from auctions.dispatch_2002.calc.curves import tables
from auctions.regional_network.calc.identification import offer_nodes
from portal.market import AREA_NAMES, PERIODS
from portal.problems import BadInput, Problem, refuse_if_any
from portal.tables.consistency import BACKWARDS, SWAP, Checked, day_problems
from portal.tables.folder import read_settings, read_sound_tables
from portal.tables.settings import SETTINGS_FILE, typed_settings
from portal.text import Text

MOST_STEPS = 60

_TOO_FINE = Problem(
    Text(f"A curve has {MOST_STEPS} steps at most.", f"Una curva tiene {MOST_STEPS} escalones como máximo."),
    Text("Give a larger step, or a smaller greatest flow.", "Indique un escalón mayor o un flujo máximo menor."),
)
_NO_SETTING = Text("There is no such setting.", "No existe ese ajuste.")
_SETTINGS = Text("The settings are date, step_mw and up_to_mw.", "Los ajustes son date, step_mw y up_to_mw.")
_EMPTY = Text("The table is missing, or has no rows.", "La tabla falta o no tiene filas.")
_ALL_THREE = Text(
    "Give it for El Salvador, Nicaragua and Costa Rica.", "Indíquela para El Salvador, Nicaragua y Costa Rica."
)
_NO_BLOCK = Text("{area} has no demand in periods {periods}.", "{area} no tiene demanda en los periodos {periods}.")
_OVERLAP = Text(
    "{area} has more than one block in periods {periods}.", "{area} tiene más de un bloque en los periodos {periods}."
)
_TILE = Text(
    "Give all of a country's nodes the same blocks, which cover periods 0 to 23 once.",
    "Dé a todos los nodos de un país los mismos bloques, que cubran una vez los periodos 0 a 23.",
)
_PART = Text("The unit covers only part of a block of demand.", "La unidad cubre solo parte de un bloque de demanda.")
_ALIGN = Text("Make it start and end where blocks do.", "Hágala empezar y terminar donde lo hacen los bloques.")
_TWICE = Text("Unit {unit} has another row for these periods.", "La unidad {unit} tiene otra fila en estos periodos.")
_OWN_CODE = Text("Remove one, or give each a code of its own.", "Quite una o dé a cada una su propio código.")
_FOREIGN = Text("«{value}» is not a node of {area}.", "«{value}» no es un nodo de {area}.")
_SAME = Text("Both ends are the same node.", "Los dos extremos son el mismo nodo.")
_CORRECT = Text("Correct its code.", "Corrija su código.")
_NOT_FOUND = Text("{area} has no 230 kV node named {name}.", "{area} no tiene un nodo de 230 kV llamado {name}.")
_NAME_ENDS = Text("Give its two nodes in the table «{title}».", "Indique sus dos nodos en la tabla «{title}».")
_SEVERAL = Text(
    "{name} has several 230 kV nodes ({nodes}), and the first was taken.",
    "{name} tiene varios nodos de 230 kV ({nodes}) y se tomó el primero.",
)


@dataclass(frozen=True)
class CurveCase:
    """A week's inputs for the curves: the networks, demand and units of El Salvador, Nicaragua and Costa Rica."""

    monday: datetime.date
    demand: pd.DataFrame
    units: pd.DataFrame
    terminals: pd.DataFrame
    """The northern and southern node between which each of the three countries wheels."""
    nodes: pd.DataFrame
    lines: pd.DataFrame
    step_kw: int = tables.STEP_KW
    up_to_kw: int = tables.MOST_KW
    warnings: tuple[Text, ...] = ()


def monday_of(day: datetime.date) -> datetime.date:
    return day - datetime.timedelta(days=day.weekday())


def blocks_of(demand: pd.DataFrame) -> list[tuple[int, int]]:
    """The first and last period of each hour block."""
    return sorted(set(zip(demand["first_period"].tolist(), demand["last_period"].tolist(), strict=True)))


def read_case(folder: Path) -> CurveCase:
    found, faulty = read_sound_tables(folder, tables.INPUTS)
    problems = [problem for each in faulty.values() for problem in each]
    try:
        settings = typed_settings(read_settings(folder), tables.SETTINGS)
    except BadInput as error:
        raise BadInput([*error.problems, *problems]) from None
    day, step_kw, up_to_kw = (settings.pop(column.field) for column in tables.SETTINGS)
    problems += [Problem(_NO_SETTING, _SETTINGS, SETTINGS_FILE, column=key) for key in settings]
    problems += [_TOO_FINE] if up_to_kw > MOST_STEPS * step_kw else []
    checked = {schema.name: Checked(found[schema.name], schema.name) for schema in tables.INPUTS}
    needed = [table for name, table in checked.items() if name not in (*faulty, tables.TERMINALS.name)]
    refuse_if_any([*problems, *(Problem(_EMPTY, _ALL_THREE, table.file) for table in needed if table.frame.empty)])
    demand, units, ends, nodes, lines = checked.values()
    for table in (demand, units):
        table.refer("node", nodes.frame["node"], nodes.file)
        table.flag(table.frame["last_period"] < table.frame["first_period"], "last_period", BACKWARDS, SWAP)
    network = day_problems({"nodes": nodes.frame, "lines": lines.frame})
    refuse_if_any([*network, *demand.problems(), *units.problems()])
    terminals, unnamed, warnings = _terminals(ends, nodes)
    refuse_if_any([*_block_problems(demand, units, nodes.frame), *ends.problems(), *unnamed])
    frames = demand.frame, units.frame, terminals, nodes.frame, lines.frame
    return CurveCase(monday_of(day), *frames, step_kw, up_to_kw, tuple(warnings))


def _block_problems(demand: Checked, units: Checked, nodes: pd.DataFrame) -> Iterator[Problem]:
    areas, rows = nodes.set_index("node")["area"], units.frame
    for area in NATIONAL:
        blocks = blocks_of(demand.frame[demand.frame["node"].map(areas) == area])
        counts = {period: sum(first <= period <= last for first, last in blocks) for period in PERIODS}
        wrong = {_NO_BLOCK: [p for p in counts if not counts[p]], _OVERLAP: [p for p in counts if counts[p] > 1]}
        for cause, periods in wrong.items():
            if periods:
                words = cause.format(area=AREA_NAMES[area], periods=", ".join(map(str, periods)))
                yield Problem(words, _TILE, demand.file)
        if not any(wrong.values()):
            for name, edges in zip(("first_period", "last_period"), zip(*blocks, strict=True), strict=True):
                units.flag((rows["node"].map(areas) == area) & ~rows[name].isin(edges), name, _PART, _ALIGN)
    before = rows.sort_values("first_period").groupby("unit")["last_period"].shift().reindex(rows.index)
    units.flag(rows["first_period"] <= before, "unit", _TWICE, _OWN_CODE)
    yield from units.problems()


def _terminals(given: Checked, nodes: Checked) -> tuple[pd.DataFrame, list[Problem], list[Text]]:
    """The two nodes between which each country wheels: as given, or else the 230 kV buses of annex D's substations."""
    areas, frame = nodes.frame.set_index("node")["area"], given.frame
    for end in ("north_node", "south_node"):
        given.flag(frame[end].map(areas) != frame["area"], end, _FOREIGN, _CORRECT, value=frame[end])
    given.flag(frame["north_node"] == frame["south_node"], "south_node", _SAME, _CORRECT)
    rows = {row.area: (row.north_node, row.south_node) for row in frame.itertuples()}
    by_name, problems, warnings = offer_nodes(nodes.frame.sort_values("node")), [], []
    for area, link in NATIONAL.items():
        if area in rows:
            continue
        names = [STATIONS[end].name.es for end in (link.north, link.south)]
        for name in names:
            if not by_name[name]:
                cause = _NOT_FOUND.format(area=AREA_NAMES[area], name=name)
                problems.append(Problem(cause, _NAME_ENDS.format(title=tables.TERMINALS.title)))
            elif len(by_name[name]) > 1:
                warnings.append(_SEVERAL.format(name=name, nodes=", ".join(by_name[name])))
        north, south = (next(iter(by_name[name]), "") for name in names)
        rows[area] = north, south
    return tables.TERMINALS.frame((area, *rows[area]) for area in NATIONAL), problems, warnings
