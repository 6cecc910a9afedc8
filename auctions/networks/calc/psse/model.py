"""What a RAW file says, as far as a DC power flow needs it. Impedances are per unit on 100 MVA."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Bus(NamedTuple):
    row: int
    number: int
    name: str
    kv: float
    area: int
    in_service: bool


class Injection(NamedTuple):
    """A load or a generator that is in service. Positive for generation."""

    bus: int
    mw: float


class Branch(NamedTuple):
    """A line, a switch, a two-winding transformer, or one winding of three, which then runs to a star point."""

    row: int
    from_bus: int
    to_bus: int
    """Zero for a winding of three."""
    circuit: str
    impedance: complex
    rating: float
    """MVA; zero for none."""
    in_service: bool
    is_transformer: bool = False
    ratio: float = 1.0
    """The product of its windings' off-nominal turns ratios."""
    shifts_phase: bool = False
    has_correction_table: bool = False


class Star(NamedTuple):
    """A three-winding transformer."""

    name: str
    windings: tuple[Branch, ...]


@dataclass
class RawCase:
    version: int
    buses: dict[int, Bus] = field(default_factory=dict)
    injections: list[Injection] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    stars: list[Star] = field(default_factory=list)
    area_names: dict[int, str] = field(default_factory=dict)
    dc_links: dict[int, str] = field(default_factory=dict)
    """Each one's name, by the row where it starts."""
