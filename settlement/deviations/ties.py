"""EOR's register of ties."""

from datetime import date
from typing import Any

from django.db.models import Q

from auctions.dispatch_2002.calc.chain import LINKS
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.market import BORDERS
from portal.problems import Refused
from portal.text import Text
from portal.web.locks import exclusively
from settlement.deviations import staleness
from settlement.deviations.models import Tie
from settlement.metering.models import Point

_TAKEN = Text("A tie with this code is already registered.", "Ya hay una interconexión registrada con este código.")
_NO_POINT = Text("SIMEC has no point «{code}».", "El SIMEC no tiene el punto «{code}».")
_NO_BORDER = Text(
    "The points must be in neighbouring areas, the northern one first.",
    "Los puntos deben estar en áreas vecinas, primero el del norte.",
)
_NO_LENGTH = Text("At least one distance must be above zero.", "Al menos una distancia debe ser mayor que cero.")
_OTHER_BORDER = Text("{node} is not the border between these areas.", "{node} no es la frontera entre estas áreas.")
_BACKWARDS = Text("The last day comes before the first.", "El último día es anterior al primero.")
_TOO_EARLY = Text(
    "A point was not yet in service on the first day.", "Un punto aún no estaba en servicio el primer día."
)
_SHARED = Text(
    "Tie {code} uses one of these points, or this border node, on some of these days.",
    "La interconexión {code} usa uno de estos puntos, o este nodo frontera, en algunos de estos días.",
)
_RECORDED = Text(
    "Tie {tie.code}: {tie.north.code} at {tie.north_km:g} km, {tie.south.code} at {tie.south_km:g} km",
    "Interconexión {tie.code}: {tie.north.code} a {tie.north_km:g} km, {tie.south.code} a {tie.south_km:g} km",
)


def add_tie(*, user: User, tie: str, north_point: str, south_point: str, **values: Any) -> Tie:
    with exclusively("deviations"):
        if Tie.objects.filter(code=tie).exists():
            raise Refused(_TAKEN)
        return _save(Tie(code=tie, north=_point(north_point), south=_point(south_point), **values), user, date.max)


def amend_tie(tie: Tie, *, user: User, **values: Any) -> Tie:
    first_day = tie.first_day
    for name, value in values.items():
        setattr(tie, name, value)
    with exclusively("deviations"):
        return _save(tie, user, first_day)


def _point(code: str) -> Point:
    if (point := Point.objects.filter(code=code).first()) is None:
        raise Refused(_NO_POINT.format(code=code))
    return point


def _save(tie: Tie, user: User, former_first_day: date) -> Tie:
    areas, ends = (tie.north.area, tie.south.area), [tie.north, tie.south]
    at_node = tuple(link.area for link in LINKS if tie.border_node in (link.north, link.south))
    faults = (
        (areas not in BORDERS.values(), _NO_BORDER),
        (not tie.north_km + tie.south_km, _NO_LENGTH),
        (at_node not in ((), areas), _OTHER_BORDER.format(node=tie.border_node)),
        ((tie.last_day or date.max) < tie.first_day, _BACKWARDS),
        (any(tie.first_day < point.since for point in ends), _TOO_EARLY),
    )
    if reason := next((text for wrong, text in faults if wrong), None):
        raise Refused(reason)
    shared = Q(north__in=ends) | Q(south__in=ends) | (Q(border_node=tie.border_node) & ~Q(border_node=""))
    if other := Tie.objects.in_service(tie.first_day, tie.last_day).exclude(code=tie.code).filter(shared).first():
        raise Refused(_SHARED.format(code=other.code))
    tie.save()
    audit(user, "tie.recorded", _RECORDED.format(tie=tie))
    staleness.check_later(min(tie.first_day, former_first_day))
    return tie
