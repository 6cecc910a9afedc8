"""One hour at one border: its interpolated value, and the deviation or severe fault (annex G, 1 and 2)."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from portal.exact import mw, rounded, usd
from portal.market import AREA_NAMES
from portal.text import Text
from settlement.deviations.calc.charge import Charge, worth
from settlement.ledger.calc.entries import Concept

_MEASURED = Text(
    "From {a} to {b}, {ip:,} MWh were scheduled, and the border received "
    "{mi:,} − ({mi:,} − {mj:,}) × {ka:g} km ÷ ({ka:g} + {kb:g}) km = {mo:,} MWh. {case}",
    "De {a} a {b} se programaron {ip:,} MWh, y a la frontera llegaron "
    "{mi:,} − ({mi:,} − {mj:,}) × {ka:g} km ÷ ({ka:g} + {kb:g}) km = {mo:,} MWh. {case}",
)
_CASES = {
    "control": Text(
        "Control deviation (annex G, 1): the border price of {price:,} × ({ip:,} − {mo:,}) = {amount:,} USD for {a}, "
        "and the opposite for {b}.",
        "Desviación de control (anexo G, 1): el precio en la frontera de {price:,} × ({ip:,} − {mo:,}) = {amount:,} "
        "USD para {a}, y lo opuesto para {b}.",
    ),
    "i": Text(
        "Severe fault in the exporter (annex G, 2.a.i): {a} pays {b} the substitution price of {price:,} × "
        "({ip:,} − {mo:,}) = {amount:,} USD.",
        "Falla severa en el exportador (anexo G, 2.a.i): {a} paga a {b} el precio de sustitución de {price:,} × "
        "({ip:,} − {mo:,}) = {amount:,} USD.",
    ),
    "ii": Text(
        "Severe fault in the exporter (annex G, 2.a.ii): {a} is charged {mo:,} − {ip:,} = {energy:,} MWh in energy, "
        "credited to {b}, and no money.",
        "Falla severa en el exportador (anexo G, 2.a.ii): se cargan a {a} {mo:,} − {ip:,} = {energy:,} MWh en "
        "energía, abonados a {b}, y nada en dinero.",
    ),
    "iii": Text(
        "Severe fault in the importer (annex G, 2.b.iii): {b} owes {a} {mo:,} − {ip:,} = {energy:,} MWh in energy, "
        "and also the substitution price of {price:,} × {energy:,} = {amount:,} USD.",
        "Falla severa en el importador (anexo G, 2.b.iii): {b} debe a {a} {mo:,} − {ip:,} = {energy:,} MWh en "
        "energía, y además el precio de sustitución de {price:,} × {energy:,} = {amount:,} USD.",
    ),
    "iv": Text(
        "Severe fault in the importer (annex G, 2.b.iv): the border price of {price:,} × ({mo:,} − {ip:,}) = "
        "{amount:,} USD for {b}, and the opposite for {a}. The annex calls it a charge; its formula, applied here, "
        "credits the energy not received.",
        "Falla severa en el importador (anexo G, 2.b.iv): el precio en la frontera de {price:,} × ({mo:,} − {ip:,}) = "
        "{amount:,} USD para {b}, y lo opuesto para {a}. El anexo lo llama cargo; su fórmula, que es la aplicada, "
        "abona la energía no recibida.",
    ),
}


class End(NamedTuple):
    """One end of a tie in one hour."""

    area: str
    km: float
    """From its substation to the border."""
    kw: int
    """Its official metered value, positive from the hour's end `a` to its end `b`."""


class TieHour(NamedTuple):
    """One hour of one tie: what its ends measured, its scheduled exchange, and the price at its border."""

    tie: str
    a: End
    b: End
    scheduled_kw: int
    price_cents: int | None

    @property
    def border_kw(self) -> int:
        """The energy at the border itself, interpolated by distance between the two ends."""
        km_a, km_b = Fraction(str(self.a.km)), Fraction(str(self.b.km))
        return rounded(self.a.kw - (self.a.kw - self.b.kw) * km_a / (km_a + km_b))

    def from_the_exporter(self) -> "TieHour":
        """The same hour with the exporter as `a`. The schedule says who exports or, where it is zero, the flow."""
        if (self.scheduled_kw or self.border_kw) >= 0:
            return self
        a, b = self.b._replace(kw=-self.b.kw), self.a._replace(kw=-self.a.kw)
        return self._replace(a=a, b=b, scheduled_kw=-self.scheduled_kw)


class NoPrice(Exception):
    """The hour has a deviation to value at the border price, and no such price."""


def settle_border(hour: TieHour, substitution: Mapping[tuple[str, str], int]) -> tuple[str, list[Charge]]:
    """Settle the gap between what crossed a border and what was scheduled.

    Gives the case of annex G that applies ("control", or "i" to "iv"), and its charge and credit.

    `substitution` has the neighbour's price for each pair of an area with a severe fault and its neighbour. With a
    fault on both sides neither compensates the other, and the deviation is one of control.
    """
    hour = hour.from_the_exporter()
    a, b, excess = hour.a.area, hour.b.area, hour.border_kw - hour.scheduled_kw
    in_exporter, in_importer = substitution.get((a, b)), substitution.get((b, a))
    if not excess:
        return "control", []
    if (in_exporter is None) == (in_importer is None):
        case, charged, price, valued, owed = "control", a, hour.price_cents, -excess, 0
    elif in_exporter is not None:
        case, charged, price, valued, owed = (
            ("i", a, in_exporter, -excess, 0) if excess < 0 else ("ii", a, 0, 0, excess)
        )
    elif excess > 0:
        case, charged, price, valued, owed = "iii", b, in_importer, excess, excess
    else:
        case, charged, price, valued, owed = "iv", b, hour.price_cents, excess, 0
    if price is None:
        raise NoPrice
    cents, concept = worth(valued, price), Concept.DEVIATION if case == "control" else Concept.SEVERE_FAULT
    shared = {"a": AREA_NAMES[a], "b": AREA_NAMES[b], "ip": mw(hour.scheduled_kw), "mo": mw(hour.border_kw)}
    applied = _CASES[case].format(price=usd(price), amount=usd(cents), energy=mw(owed), **shared)
    text = _MEASURED.format(mi=mw(hour.a.kw), mj=mw(hour.b.kw), ka=hour.a.km, kb=hour.b.km, case=applied, **shared)
    sides = (charged, 1), (b if charged == a else a, -1)
    return case, [Charge(area, concept, hour.tie, sign * cents, text, sign * owed) for area, sign in sides]
