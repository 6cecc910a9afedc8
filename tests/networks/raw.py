"""A small invented network, written as a RAW file of any version and in any convention."""

from dataclasses import dataclass, field
from itertools import pairwise

LATER_SECTIONS = [
    *("VSC DC LINE", "IMPEDANCE CORRECTION", "MULTI-TERMINAL DC", "MULTI-SECTION LINE", "ZONE", "INTER-AREA TRANSFER"),
    *("OWNER", "FACTS DEVICE", "SWITCHED SHUNT", "GNE", "INDUCTION MACHINE"),
]


@dataclass
class Raw:
    """Each list holds one section's records. The methods write a record in the version's own layout."""

    version: int = 33
    base: float = 100.0
    buses: list = field(default_factory=list)
    loads: list = field(default_factory=list)
    generators: list = field(default_factory=list)
    lines: list = field(default_factory=list)
    switches: list = field(default_factory=list)
    transformers: list = field(default_factory=list)
    dc_links: list = field(default_factory=list)

    def bus(self, number, name, kv=230, area=1, kind=1):
        rest = f"{area},1,1,1.0,0.0" if self.version > 30 else f"0.0,4.0,{area},1,1.0,0.0,1"
        self.buses.append(f"{number},'{name:<12}',{kv},{kind},{rest}")

    def load(self, bus, mw, code="1", on=1, current=0, admittance=0, rest=""):
        self.loads.append(f"{bus},'{code}',{on},1,1,{mw},0,{current},0,{admittance},0,1,1{rest}")

    def generator(self, bus, mw, code="1", on=1):
        regulated = "0,0" if self.version >= 35 else "0"
        self.generators.append(f"{bus},'{code}',{mw},0,99,-99,1.0,{regulated},100,0,1,0,0,1,{on},100,99999,0")

    def line(self, one, other, r, x, rating=0, circuit="1", on=1):
        name = "'LINE'," if self.version >= 34 else ""
        self.lines.append(f"{one},{other},'{circuit}',{r},{x},0,{name}{self._ratings(rating)},0,0,0,0,{on},1,0")

    def switch(self, one, other, on=1, circuit="@1"):
        self.switches.append(f"{one},{other},'{circuit}',0.0001,{self._ratings(0)},{on},1,1,2,'BREAKER'")

    def transformer(self, buses, impedances, windings=None, *, cw=1, cz=1, status=1, circuit="1", rating=0, angle=0):
        """`impedances` has R, X and the MVA base of each pair; `windings` has WINDV and NOMV of each."""
        windings = windings or [(1.0, 0)] * len(buses)
        ends = ",".join(map(str, (*buses, 0)[:3]))
        node = "0," if self.version >= 35 else ""
        control = f"{self._ratings(rating)},0,0,{node}1.1,0.9,1.1,0.9,33,0,0,0"
        full = [f"{voltage},{nominal},{0 if k else angle},{control}" for k, (voltage, nominal) in enumerate(windings)]
        self.transformers += [
            f"{ends},'{circuit}',{cw},{cz},1,0,0,2,'TRAFO',{status},1,1.0",
            ",".join(str(value) for pair in impedances for value in pair) + (",1.0,0.0" if len(buses) == 3 else ""),
            *(full if len(buses) == 3 else [full[0], "{},{}".format(*windings[1])]),
        ]

    def _ratings(self, rating):
        return ",".join([str(rating), *["0"] * (11 if self.version >= 34 else 2)])

    def text(self):
        sections = {
            "SYSTEM-WIDE": ["GENERAL, THRSHZ=0.0001", 'RATING, 1, "RATE1 ", "RATING SET 1"'],
            "BUS": self.buses,
            "LOAD": self.loads,
            "FIXED SHUNT": [],
            "GENERATOR": self.generators,
            "BRANCH": self.lines,
            "SYSTEM SWITCHING DEVICE": self.switches,
            "TRANSFORMER": self.transformers,
            "AREA": ["1,0,0,10,'GUATEMALA'", "8,0,0,10,'MEXICO'"],
            "TWO-TERMINAL DC": self.dc_links,
        }
        names = [name for name in sections if self.version >= 34 or not name.startswith("SYSTEM")] + LATER_SECTIONS
        body, version = [], f", {self.version}, 0, 1, 60.00 / invented"
        if self.version <= 30:
            names.remove("FIXED SHUNT")
            version = " / PSS/E-29.0  THU, JUN 20 2002" if self.version == 29 else ""
        for name, following in pairwise(names):
            body += [*sections.get(name, ()), f"0 / END OF {name} DATA, BEGIN {following} DATA"]
        return "\n".join([f"0, {self.base}{version}", "Invented case", "", *body, "0", "Q\n"])

    def content(self):
        return self.text().encode()


def three_countries(version=33, cw=1, cz=1, base=100.0):
    """The same network whatever the arguments: a ring through three areas, two transformers and a Mexican tie.

    On 100 MVA the two-winding transformer is 0.006 + 0.08j, and the pairs of the other are 0.10j, 0.30j and 0.16j.
    """
    raw, scale = Raw(version, base), base / 100
    for bus in ((1101, "Peñón", 230, 1, 3), (1102, "Río", 230), (1103, "Río", 138), (1104, "Terciario", 13.8)):
        raw.bus(*bus)
    for bus in ((2101, "Lempa", 230, 2, 2), (3101, "Ulúa", 230, 3), (3102, "Ulúa", 138, 3), (8101, "Norte", 230, 8, 2)):
        raw.bus(*bus)
    for load in ((1103, 120), (1104, 10), (2101, 50), (3102, 30), (8101, 5000), (1102, 999, "2", 0)):
        raw.load(*load)
    for generator in ((1101, 90), (2101, 80), (8101, 5040), (1101, 999, "2", 0)):
        raw.generator(*generator)
    for one, other, r, x, *rest in (
        (1101, 1102, 0.002, 0.02, 300),
        (1101, 1102, 0.002, 0.02, 300, "2", 0),
        (1102, 2101, 0.004, 0.04, 250.5),
        (2101, 3101, 0.005, 0.05),
        (3101, 1101, 0.006, 0.06),
        (8101, 1101, 0.001, 0.01),
        (1103, 3102, 0.02, 0.2),
    ):
        raw.line(one, other, r * scale, x * scale, *rest)

    def impedance(r, x, mva):
        own = mva / 100
        magnitude = abs(complex(r, x)) * own
        return {1: (r * scale, x * scale, mva), 2: (r * own, x * own, mva), 3: (r * own * mva * 1e6, magnitude, mva)}[
            cz
        ]

    def winding(ratio, kv):
        return {1: (ratio, 0), 2: (ratio * kv, 0), 3: (ratio / 0.8, kv * 0.8)}[cw]

    kinds = {"cw": cw, "cz": cz}
    windings = [winding(1.05, 230), winding(1, 138)]
    raw.transformer((3101, 3102), [impedance(0.006, 0.08, 50)], windings, rating=50, **kinds)
    pairs = [impedance(0, 0.10, 150), impedance(0, 0.30, 40), impedance(0, 0.16, 40)]
    windings = [winding(1, 230), winding(0.95, 138), winding(1, 13.8)]
    raw.transformer((1102, 1103, 1104), pairs, windings, circuit="T1", rating=150, **kinds)
    return raw
