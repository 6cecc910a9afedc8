"""A RAW file's sections, from its first line to its DC links. What follows them does not bear on a DC power flow."""

import re

from auctions.networks.calc.network import BASE_MVA
from auctions.networks.calc.psse.model import Branch, Bus, Injection, RawCase, Star
from auctions.networks.calc.psse.records import SAVE_AS_RAW, RawRecord, RawRecords
from auctions.networks.calc.psse.transformers import transformer
from portal.tables import bounds
from portal.tables.faults import refuse, shown
from portal.text import Text

VERSIONS = range(29, 36)
_WITH_SHUNTS = 31
"""Before this version a bus's own record holds its shunt, ahead of its area, and the first line may name no version."""
_IN_COMMENT = re.compile(r"/.*?PSS\D{0,8}?E[- ]*(\d\d)", re.IGNORECASE)
_OLD_BUS_FIELDS = 11
_BUS_NUMBERS = range(1, 1_000_000)
_ON_OFF = range(2)
_CIRCUIT_CHARACTERS = 12

_BUSES, _LOADS = Text("bus data", "datos de barras"), Text("load data", "datos de cargas")
_SHUNTS = Text("fixed shunt data", "datos de compensación fija")
_GENERATORS, _BRANCHES = Text("generator data", "datos de generadores"), Text("branch data", "datos de líneas")
_SWITCHES = Text("switching device data", "datos de interruptores")
_TRANSFORMERS = Text("transformer data", "datos de transformadores")
_OTHER = Text("data", "datos")

_NOT_RAW = Text(
    "The file does not start as a PSS/E RAW case does, with 0, the MVA base and the version.",
    "El archivo no empieza como un caso RAW de PSS/E, con 0, la base en MVA y la versión.",
)
_VERSION = Text("The file is of version {version}.", "El archivo es de la versión {version}.")
_LATER = Text(
    "The file has a section of fixed shunts, which version {version} does not have.",
    "El archivo tiene una sección de compensación fija, que la versión {version} no tiene.",
)
_NO_VERSION = Text(
    "The file states no version, and its buses are not written as in versions 29 and 30.",
    "El archivo no indica su versión, y sus barras no están escritas como en las versiones 29 y 30.",
)
_STATE_VERSION = Text(
    "Give the right version third in the first line, as in «0, 100.0, 33».",
    "Indique la versión correcta en tercer lugar en la primera línea, como en «0, 100.0, 33».",
)
_CHANGES = Text(
    "The file holds changes to another case (IC = 1), not a whole network.",
    "El archivo contiene cambios a otro caso (IC = 1), no una red completa.",
)
_NO_BUSES = Text("The file has no buses.", "El archivo no tiene barras.")
_SAME_BUS = Text("Bus {number} is already in row {first}.", "La barra {number} ya figura en la fila {first}.")
_KEEP_ONE = Text("Keep only one of them.", "Deje solo una de ellas.")
_UNKNOWN_BUS = Text("Bus {number} is not among the file's buses.", "La barra {number} no está entre las del archivo.")
_ADD_BUS = Text("Correct the number, or add the bus.", "Corrija el número o agregue la barra.")
_LOOP = Text("Two of its ends are at bus {number}.", "Dos de sus extremos están en la barra {number}.")
_MEND_END = Text("Correct one of them.", "Corrija uno de ellos.")
_SAME_BRANCH = Text(
    "Row {first} has the same buses and circuit.", "La fila {first} tiene las mismas barras y circuito."
)
_OTHER_CIRCUIT = Text("Delete one, or give it another circuit.", "Elimine uno o dele otro circuito.")
_ODD_CIRCUIT = Text("«{value}» is not a circuit's code.", "«{value}» no es un código de circuito.")
_SHORT_CODE = Text("Give it one or two letters or digits.", "Use una o dos letras o cifras.")


def parse_raw(content: bytes, name: str) -> RawCase:
    """Read a RAW file. Raises `BadInput` with every problem found, each by its line and its field's PSS/E name."""
    return _Parser(RawRecords(content, name)).parse()


class _Parser:
    def __init__(self, records: RawRecords) -> None:
        self.records, self.file = records, records.faults.file
        self.system_mva, version = self._first_line()
        self.case = RawCase(version)
        self._unread_buses = False
        self._circuits: dict[tuple[frozenset[int], str, bool], int] = {}

    def parse(self) -> RawCase:
        records, modern = self.records, self.case.version >= 34
        if modern and (first := records.peek()) and (first.ends_section or first.text(0)[:1].isalpha()):
            list(records.section(_OTHER, needed=False))
        for record in records.section(_BUSES):
            self._bus(record)
        if not self.case.buses and not records.faults:
            refuse(_NO_BUSES, SAVE_AS_RAW, self.file)
        for record in records.section(_LOADS):
            self._load(record)
        if self.case.version >= _WITH_SHUNTS:
            list(records.section(_SHUNTS))
        elif "SHUNT" in records.last_comment.upper():
            refuse(_LATER.format(version=self.case.version), _STATE_VERSION, self.file, records.row)
        for record in records.section(_GENERATORS):
            self._generator(record)
        for record in records.section(_BRANCHES):
            self._line(record)
        # Some programs that write version 34 leave this section out, and say so in the line that ends the last.
        if modern and "TRANSFORMER" not in records.last_comment.upper():
            for record in records.section(_SWITCHES):
                self._switch(record)
        for record in records.section(_TRANSFORMERS):
            self._transformer(record)
        if records.faults:
            records.faults.refuse()
        self._areas_and_dc_links()
        return self.case

    def _first_line(self) -> tuple[float, int]:
        first = self.records.take(_OTHER) if self.records.peek() else None
        if not first or first.text(0, "0") not in ("0", "1") or not re.fullmatch("[0-9]{0,3}", first.text(2)):
            refuse(_NOT_RAW, SAVE_AS_RAW, self.file, first.row if first else None)
        if first.text(0) == "1":
            refuse(_CHANGES, SAVE_AS_RAW, self.file, first.row, "IC")
        self.records.skip_titles()
        if (version := int(first.text(2, "0")) or self._unstated_version(first)) not in VERSIONS:
            refuse(_VERSION.format(version=shown(version)), SAVE_AS_RAW, self.file, first.row, "REV")
        if not 1e-3 <= (base := first.number(1, "SBASE", BASE_MVA)) <= 1e6 or not first.sound:
            refuse(_NOT_RAW, SAVE_AS_RAW, self.file, first.row, "SBASE")
        return base, version

    def _unstated_version(self, first: RawRecord) -> int:
        """The version of a file that states none: from its first line's comment, or else the shape of its first bus."""
        if comment := _IN_COMMENT.search(first.line):
            return int(comment[1])
        bus = self.records.peek()
        if not bus or len(bus.fields) != _OLD_BUS_FIELDS or not re.match(r"\s*\d+[\s,]+['\"]", bus.line):
            refuse(_NO_VERSION, _STATE_VERSION, self.file, first.row, "REV")
        return _WITH_SHUNTS - 1

    def _bus(self, record: RawRecord) -> None:
        number = record.whole(0, "I", _BUS_NUMBERS, None)
        if not record.sound:
            self._unread_buses = True
            return
        kv, kind = record.number(2, "BASKV", 0.0), record.whole(3, "IDE", range(1, 5), 1)
        area = record.whole(4 if self.case.version >= _WITH_SHUNTS else 6, "AREA", range(10_000), 1)
        bus = Bus(record.row, number, record.text(1)[:100], kv, area, kind != 4)
        if (first := self.case.buses.setdefault(number, bus)) is not bus:
            record.report("I", _SAME_BUS, _KEEP_ONE, number=number, first=first.row)
        bounds.require_within(len(self.case.buses), bounds.NETWORK_BUSES, Text("buses", "barras"), self.file, bus.row)

    def _buses(self, record: RawRecord, names: str) -> list[Bus]:
        """The buses in a record's first fields; none if any is wrong. A minus sign only marks the metered end."""
        signed = range(-_BUS_NUMBERS[-1], _BUS_NUMBERS.stop)
        numbers = [abs(record.whole(position, name, signed)) for position, name in enumerate(names)]
        if not record.sound:
            return []
        for position, (name, number) in enumerate(zip(names, numbers, strict=True)):
            if number not in self.case.buses and not self._unread_buses:
                record.report(name, _UNKNOWN_BUS, _ADD_BUS, number=number)
            elif number in numbers[:position]:
                record.report(name, _LOOP, _MEND_END, number=number)
        known = record.sound and all(number in self.case.buses for number in numbers)
        return [self.case.buses[number] for number in numbers] if known else []

    def _load(self, record: RawRecord) -> None:
        """Add a load: its constant-power, constant-current and constant-admittance parts, at nominal voltage."""
        buses, on = self._buses(record, "I"), record.whole(2, "STATUS", _ON_OFF, 1)
        power = [-sum(record.number(position, name, 0.0) for position, name in ((5, "PL"), (7, "IP"), (9, "YP")))]
        if self.case.version >= 34 and record.number(16, "DGENF", 0.0):
            power.append(record.number(14, "DGENP", 0.0))
        self.case.injections += [Injection(bus.number, mw) for bus in buses for mw in power if on]

    def _generator(self, record: RawRecord) -> None:
        buses, mw = self._buses(record, "I"), record.number(2, "PG", 0.0)
        on = record.whole(15 if self.case.version >= 35 else 14, "STAT", _ON_OFF, 1)
        self.case.injections += [Injection(bus.number, mw) for bus in buses if on]

    def _line(self, record: RawRecord) -> None:
        rating, status = (7, 23) if self.case.version >= 34 else (6, 13)
        impedance = complex(record.number(3, "R", 0.0), record.number(4, "X"))
        self._branch(record, impedance, record.number(rating, "RATE1", 0.0), record.whole(status, "ST", _ON_OFF, 1))

    def _switch(self, record: RawRecord) -> None:
        """Status 2 is a switch that is stuck closed."""
        impedance = complex(0, record.number(3, "X", 0.0001))
        self._branch(record, impedance, record.number(4, "RATE1", 0.0), record.whole(16, "STAT", range(3), 1))

    def _branch(self, record: RawRecord, impedance: complex, rating: float, status: int) -> None:
        if ends := self._buses(record, "IJ"):
            circuit, impedance = self._circuit(record, 2, ends), impedance * BASE_MVA / self.system_mva
            branch = Branch(record.row, ends[0].number, ends[1].number, circuit, impedance, rating, status != 0)
            self.case.branches.append(branch)

    def _transformer(self, head: RawRecord) -> None:
        names = "IJ" if re.fullmatch(r"[+-]?0*(\.0*)?", head.text(2)) else "IJK"
        lines = [head, *(self.records.take(_TRANSFORMERS) for _ in range(len(names) + 1))]
        if ends := self._buses(head, names):
            circuit = self._circuit(head, 3, ends, is_transformer=True)
            found = transformer(lines, ends, circuit, self.system_mva, self.case.version)
            if isinstance(found, Star):
                self.case.stars.append(found)
            else:
                self.case.branches.append(found)

    def _circuit(self, record: RawRecord, position: int, ends: list[Bus], *, is_transformer: bool = False) -> str:
        circuit = record.text(position, "1").upper()
        if not re.fullmatch(rf"[\w@*&#$+.-][\w@*&#$+. -]{{0,{_CIRCUIT_CHARACTERS - 1}}}", circuit):
            record.report("CKT", _ODD_CIRCUIT, _SHORT_CODE, value=circuit)
        key = (frozenset(bus.number for bus in ends), circuit, is_transformer)
        if (first := self._circuits.setdefault(key, record.row)) != record.row:
            record.report("CKT", _SAME_BRANCH, _OTHER_CIRCUIT, first=first)
        return circuit

    def _areas_and_dc_links(self) -> None:
        """Read the names of areas and DC links.

        They serve only the list of adjustments, so nothing in them is refused.
        """
        for record in self.records.section(_OTHER, needed=False):
            if re.fullmatch("[0-9]{1,4}", record.text(0)):
                self.case.area_names[int(record.text(0))] = record.text(4)[:40]
        if self.case.version < _WITH_SHUNTS:
            self._numbered_dc_links()
            return
        # Two-terminal links, VSC links, impedance corrections and multi-terminal links: only a link starts with a name.
        for _ in range(4):
            for record in self.records.section(_OTHER, needed=False):
                if record.line.lstrip()[0] in "'\"":
                    self.case.dc_links[record.row] = record.text(0)[:40]

    def _numbered_dc_links(self) -> None:
        """Up to version 30, two-terminal and VSC links take three lines each, and switched shunts follow them."""
        sections = [list(self.records.section(_OTHER, needed=False)) for _ in range(5)]
        two_terminal, vsc, _, _, multi_terminal = sections
        for record in (*two_terminal[::3], *vsc[::3], *multi_terminal[:1]):
            self.case.dc_links[record.row] = record.text(0)[:40]
