"""A RAW case as the market's tables."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import pandas as pd

from auctions.networks.calc.psse.adjustments import ADJUSTMENTS, TreatedElement, adjustments_table
from auctions.networks.calc.psse.areas import AREA_NUMBERS, ASSUMED_AREA, neighbouring_areas, own_areas
from auctions.networks.calc.psse.model import Branch, Bus, RawCase, Star
from auctions.networks.calc.psse.parse import parse_raw
from portal.market import PERIODS
from portal.tables.cells import LARGEST
from portal.tables.day import LINES, NATIONAL, NODES
from portal.tables.faults import Faults
from portal.tables.schema import Kind
from portal.tables.write import to_csv
from portal.text import Text

COUPLER_REACTANCE = 0.0001
_NO_REACTANCE = 1e-7
_LARGEST_IMPEDANCE = 1e9

_OUTSIDE = Text("{name}, of area {number} {area_name}", "{name}, del área {number} {area_name}")
_ATTACHED = Text(
    "{bus}: now in {area}, with a net injection of {mw:.3f} MW",
    "{bus}: ahora en {area}, con inyección neta de {mw:.3f} MW",
)
_TOO_LARGE = Text("The value is far beyond any real network's.", "El valor excede por mucho el de cualquier red real.")
_CHECK_POWER = Text(
    "Check the loads and generators of bus {number}, in MW.",
    "Revise las cargas y generadores de la barra {number}, en MW.",
)
_CHECK_IMPEDANCE = Text("Check its impedance and its MVA base.", "Revise su impedancia y su base en MVA.")


@dataclass(frozen=True)
class ImportedNetwork:
    version: int
    nodes: pd.DataFrame
    lines: pd.DataFrame
    """The lines in service."""
    national: pd.DataFrame
    """The file's one snapshot, in each of the 24 periods."""
    adjustments: list[TreatedElement]

    def files(self, language: str = "en") -> dict[str, bytes]:
        report = adjustments_table(self.adjustments, language)
        tables = ((NODES, self.nodes), (LINES, self.lines), (NATIONAL, self.national), (ADJUSTMENTS, report))
        return {f"{schema.name}.csv": to_csv(schema, frame) for schema, frame in tables}


def import_network(
    content: bytes, name: str, *, areas: Mapping[int, str] | None = None, ratios: bool = False
) -> ImportedNetwork:
    """Read a PSS/E RAW file as nodes, lines and national schedules, with a list of what had to be adjusted.

    `areas` adds to, or overrides, EOR's area numbers. With `ratios`, turns ratios scale transformers' reactances.
    """
    return _Converter(parse_raw(content, name), name, {**AREA_NUMBERS, **(areas or {})}, ratios).convert()


def star_code(star: Star) -> str:
    """The node code of a three-winding transformer's star point, the same whichever winding the file lists first."""
    return "_".join([*map(str, sorted(winding.from_bus for winding in star.windings)), star.windings[0].circuit])


class _Converter:
    def __init__(self, case: RawCase, name: str, area_numbers: Mapping[int, str], ratios: bool) -> None:
        self.case, self.ratios, self.faults = case, ratios, Faults(name)
        self.adjustments: list[TreatedElement] = []
        self.own = own_areas(case, area_numbers)
        if not self.own:
            self.own = dict.fromkeys(case.buses, ASSUMED_AREA)
            self.adjustments += [self._about(bus, "area_assumed") for bus in case.buses.values()]
        links = [(branch.from_bus, branch.to_bus) for branch in case.branches if self._is_live(branch)]
        for star in case.stars:
            links += combinations([winding.from_bus for winding in star.windings if self._is_live(winding)], 2)
        self.area = self.own | neighbouring_areas(self.own, links)
        self.nodes: list[tuple[Any, ...]] = []
        self.lines: list[tuple[Any, ...]] = []

    def convert(self) -> ImportedNetwork:
        schedule = self._buses()
        self._branches()
        for star in self.case.stars:
            self._star(star)
        self.adjustments += [TreatedElement("dc_link_ignored", row, name) for row, name in self.case.dc_links.items()]
        if self.faults:
            self.faults.refuse()
        snapshot = NATIONAL.frame(schedule)
        national = pd.concat([snapshot.assign(period=period) for period in PERIODS], ignore_index=True)
        nodes, lines = NODES.frame(self.nodes), LINES.frame(self.lines)
        return ImportedNetwork(self.case.version, nodes, lines, national, self.adjustments)

    def _is_live(self, branch: Branch) -> bool:
        ends = (self.case.buses[number] for number in (branch.from_bus, branch.to_bus) if number)
        return branch.in_service and all(bus.in_service for bus in ends)

    def _about(self, bus: Bus, treatment: str) -> TreatedElement:
        area_name = self.case.area_names.get(bus.area, "")
        en, es = _OUTSIDE.format(name=bus.name or bus.number, number=bus.area, area_name=area_name)
        return TreatedElement(treatment, bus.row, str(bus.number), Text(en.strip(), es.strip()))

    def _buses(self) -> list[tuple[int, str, int, int]]:
        """Adds the nodes, and returns their schedule. A negative load is generation, and the other way round."""
        power = defaultdict(list)
        for number, mw in self.case.injections:
            power[number].append(mw if self.case.buses[number].in_service else 0.0)
        schedule = []
        for number, bus in self.case.buses.items():
            if number not in self.area:
                self.adjustments.append(self._about(bus, "outside_dropped"))
                continue
            self.nodes.append((str(number), bus.name, self.area[number], bus.kv if bus.kv > 0 else None))
            parts = power[number]
            if number not in self.own:
                # A whole foreign system stands behind such a bus, and would swamp the scaling of the area's generation.
                parts, about = [sum(parts)], self._about(bus, "outside_attached")
                detail = _ATTACHED.format(bus=about.detail, area=self.area[number], mw=parts[0])
                self.adjustments.append(about._replace(detail=detail))
            if not bus.in_service:
                self.adjustments.append(TreatedElement("bus_out_of_service", bus.row, str(number)))
            generation, demand = (sum(max(0.0, sign * mw) for mw in parts) for sign in (1, -1))
            if max(generation, demand) > LARGEST[Kind.MW]:
                self.faults.add(bus.row, "I", _TOO_LARGE, _CHECK_POWER, number=number)
            elif generation or demand:
                schedule.append((0, str(number), round(generation * 1000), round(demand * 1000)))
        return schedule

    def _branches(self) -> None:
        def key(branch: Branch, circuit: str) -> tuple[frozenset[int], str]:
            return frozenset((branch.from_bus, branch.to_bus)), circuit

        of_lines = {key(branch, branch.circuit) for branch in self.case.branches if not branch.is_transformer}
        taken = {key(branch, branch.circuit) for branch in self.case.branches}
        for branch in self.case.branches:
            circuit = branch.circuit
            if branch.is_transformer and key(branch, circuit) in of_lines:
                while key(branch, circuit) in taken:
                    circuit = f"T{circuit}"
                taken.add(key(branch, circuit))
                self.adjustments.append(
                    TreatedElement("renamed", branch.row, f"{branch.from_bus}-{branch.to_bus}-{circuit}")
                )
            self._line(branch._replace(circuit=circuit), str(branch.to_bus))

    def _star(self, star: Star) -> None:
        code = star_code(star)
        if live := [winding for winding in star.windings if self._is_live(winding) and winding.from_bus in self.area]:
            self.nodes.append((code, star.name[:100], self.area[live[0].from_bus], None))
            self.adjustments.append(TreatedElement("star_point", live[0].row, code))
        for winding in star.windings:
            self._line(winding, code)

    def _line(self, branch: Branch, to_node: str) -> None:
        def note(treatment: str, detail: str = "") -> None:
            name = f"{branch.from_bus}-{to_node}-{branch.circuit}"
            self.adjustments.append(TreatedElement(treatment, branch.row, name, Text(detail, detail)))

        if not self._is_live(branch):
            return note("out_of_service")
        if branch.from_bus not in self.area:
            return None
        r, x = round(branch.impedance.real, 12), round(branch.impedance.imag * (branch.ratio if self.ratios else 1), 12)
        if max(abs(r), abs(x)) > _LARGEST_IMPEDANCE:
            return self.faults.add(branch.row, "X", _TOO_LARGE, _CHECK_IMPEDANCE)
        if abs(x) < _NO_REACTANCE:
            note("coupler")
            x = COUPLER_REACTANCE
        if r < 0:
            note("negative_resistance", f"r = {r:.6g} pu")
        if abs(branch.ratio - 1) > 1e-9 and not self.ratios:
            note("ratio_ignored", f"t = {branch.ratio:.6g}")
        if branch.shifts_phase:
            note("phase_shift_ignored")
        if branch.has_correction_table:
            note("correction_ignored")
        limit = round(branch.rating * 1000) if 0 < branch.rating <= LARGEST[Kind.MW] else None
        return self.lines.append((str(branch.from_bus), to_node, branch.circuit, max(r, 0.0), x, limit))
