"""A transformer's four or five lines, in each of PSS/E's conventions for impedances (CZ) and windings (CW)."""

from collections.abc import Sequence
from math import sqrt

from auctions.networks.calc.network import BASE_MVA
from auctions.networks.calc.psse.model import Branch, Bus, Star
from auctions.networks.calc.psse.records import RawRecord
from portal.text import Text

_PAIRS = ("1-2", "2-3", "3-1")
_WINDING_OUT = {2: 1, 3: 2, 4: 0}
"""The statuses that take one winding of three out of service, and that winding's position."""
_LEAST = 1e-6

_NOT_POSITIVE = Text("The value must be above zero.", "El valor debe ser mayor que cero.")
_CORRECT = Text("Correct it, or leave it blank for its default.", "Corríjalo, o déjelo vacío para usar el de omisión.")
_LOSS_TOO_HIGH = Text(
    "With CZ = 3 this is the magnitude of the impedance, yet it is less than the resistance that the load loss gives.",
    "Con CZ = 3 este es el módulo de la impedancia, pero es menor que la resistencia que resulta de las pérdidas.",
)
_CHECK_LOSS = Text("Check CZ, and that the loss is in watts.", "Revise CZ, y que las pérdidas estén en vatios.")


def transformer(
    lines: Sequence[RawRecord], buses: Sequence[Bus], circuit: str, system_mva: float, version: int
) -> Branch | Star:
    head, impedances, *windings = lines
    cw, cz = head.whole(4, "CW", range(1, 4), 1), head.whole(5, "CZ", range(1, 4), 1)
    status = head.whole(11, "STAT", range(5 if len(buses) == 3 else 2), 1)
    between = [_impedance(impedances, pair, cz, system_mva) for pair in range(3 if len(buses) == 3 else 1)]
    ratios = [_ratio(line, k + 1, cw, bus) for k, (line, bus) in enumerate(zip(windings, buses, strict=True))]
    table_field = {34: 22, 35: 23}.get(version, 13)

    def branch(k: int, to_bus: int, impedance: complex, ratio: float) -> Branch:
        line = windings[k]
        return Branch(
            head.row,
            buses[k].number,
            to_bus,
            circuit,
            impedance,
            line.number(3, f"RATE{k + 1}", 0.0),
            in_service=status != 0 and _WINDING_OUT.get(status) != k,
            is_transformer=True,
            ratio=ratio,
            shifts_phase=line.number(2, f"ANG{k + 1}", 0.0) != 0,
            has_correction_table=line.number(table_field, f"TAB{k + 1}", 0.0) != 0,
        )

    if len(buses) == 2:
        return branch(0, buses[1].number, between[0], ratios[0] * ratios[1])
    # Each winding has half of the two impedances that it takes part in, less half of the third.
    legs = [sum(between) / 2 - between[(k + 1) % 3] for k in range(3)]
    return Star(head.text(10), tuple(branch(k, 0, legs[k], ratios[k]) for k in range(3)))


def _impedance(line: RawRecord, pair: int, cz: int, system_mva: float) -> complex:
    """The impedance between two windings, per unit on 100 MVA.

    CZ 1: per unit on the system's base. 2: on the pair's own. 3: load loss in watts, and |Z| on its own base.
    """
    names = _PAIRS[pair]
    r, x = line.number(3 * pair, f"R{names}", 0.0), line.number(3 * pair + 1, f"X{names}")
    base = system_mva if cz == 1 else _positive(line, 3 * pair + 2, f"SBASE{names}", system_mva)
    if cz == 3:
        r = r / 1e6 / base
        if x < abs(r):
            line.report(f"X{names}", _LOSS_TOO_HIGH, _CHECK_LOSS)
        x = sqrt(max(0.0, x * x - r * r))
    return complex(r, x) * BASE_MVA / base


def _ratio(line: RawRecord, winding: int, cw: int, bus: Bus) -> float:
    """A winding's off-nominal turns ratio.

    CW 1: per unit of the bus's voltage. 2: in kV. 3: per unit of the winding's own nominal voltage.
    """
    base = bus.kv if bus.kv > _LEAST else 0.0
    voltage = _positive(line, 0, f"WINDV{winding}", (base or 1.0) if cw == 2 else 1.0)
    nominal = line.number(1, f"NOMV{winding}", 0.0)
    if cw == 1:
        return voltage
    if cw == 2:
        return voltage / base if base else 1.0
    return voltage * nominal / base if base and nominal > _LEAST else voltage


def _positive(line: RawRecord, position: int, name: str, default: float) -> float:
    """A field that must be above zero. A zero gives the default, since programs that export this format mean that."""
    value = line.number(position, name, default) or default
    if value < _LEAST:
        line.report(name, _NOT_POSITIVE, _CORRECT)
        return default
    return value
