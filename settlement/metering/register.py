"""EOR's register of points and equipment (annex E, 7), and the review that falls due every two years (6.5)."""

from datetime import date, timedelta
from typing import Any

import pandas as pd

from portal import clock
from portal.accounts.models import User
from portal.filings import deadlines, dockets
from portal.filings.models import Deadline
from portal.filings.parties import CRIE, EOR
from portal.problems import BadInput, Problem, Refused, refuse_if_any
from portal.registry.models import Node
from portal.steps.step import File
from portal.tables.consistency import Checked
from portal.tables.read import read_sound_rows
from portal.text import Text
from portal.web.locks import exclusively
from portal.web.schemas import records
from settlement.metering.calc.tables import EQUIPMENT, METERS, POINTS, ROLES, as_registered
from settlement.metering.models import Equipment, Point

REVIEW_NOTICE = timedelta(days=60)
"""How long before a review is due it enters the OS/OM's inbox."""

_TITLE = Text("SIMEC point {code}", "Punto del SIMEC {code}")
_RECORDED = Text(
    "Recorded as «{name}», in service since {since:%d/%m/%Y}.",
    "Registrado como «{name}», en servicio desde el {since:%d/%m/%Y}.",
)
_INSTALLED = Text("Recorded: {role} {serial}.", "Se registró: {role} {serial}.")
_REMOVED = Text("Removed: {role} {serial}.", "Se retiró: {role} {serial}.")
_REVIEW = Text("Have the meters reviewed", "Someter los medidores a revisión")
_NO_FILE = Text("Choose at least one file with rows.", "Elija al menos un archivo con filas.")
_GONE = Text("This record has been replaced or removed.", "Este registro ya fue sustituido o retirado.")
_TAKEN = Text("A point with this code is already registered.", "Ya hay un punto registrado con este código.")
_OTHER_AREA = Text("The point belongs to another area.", "El punto pertenece a otra área.")
_NEW_CODE = Text("Give the new point a code of its own.", "Dé al punto nuevo un código propio.")
_NO_NODE = Text("The registry has no node «{node}» in {area}.", "El registro no tiene un nodo «{node}» en {area}.")
_NODE_CODE = Text("Correct its code, or leave it blank.", "Corrija su código o déjelo en blanco.")
_TWO_METERS = Text("{point} has another meter with this function.", "{point} tiene otro medidor con esta función.")
_ONE_EACH = Text("List one main meter and one backup.", "Indique un medidor principal y uno de respaldo.")
_FUTURE = Text("The review is in the future.", "La revisión está en el futuro.")
_LAST_DONE = Text("Give the last one carried out.", "Indique la última realizada.")


def add_point(*, user: User, **values: Any) -> Point:
    if Point.objects.filter(code__iexact=values["point"]).exists():
        raise Refused(_TAKEN)
    return _record_typed(POINTS.frame([values]), EQUIPMENT.frame(), user)


def amend_point(point: Point, *, user: User, **values: Any) -> Point:
    return _record_typed(POINTS.frame([values | {"point": point.code, "area": point.area}]), EQUIPMENT.frame(), user)


def add_equipment(point: Point, *, user: User, **values: Any) -> Point:
    return _record_typed(POINTS.frame(), EQUIPMENT.frame([values | {"point": point.code}]), user)


def _record_typed(points: pd.DataFrame, equipment: pd.DataFrame, user: User) -> Point:
    """Record what was typed on a form. Its problems name no file or row."""
    try:
        return record_tables(points, equipment, user)
    except BadInput as error:
        raise BadInput([Problem(problem.cause, problem.remedy) for problem in error.problems]) from error


def import_files(*, user: User, points: File | None, equipment: File | None) -> Point:
    read = [
        read_sound_rows(schema, file[1], file[0]) if file else (schema.frame(), [])
        for schema, file in ((POINTS, points), (EQUIPMENT, equipment))
    ]
    refuse_if_any(problem for _, problems in read for problem in problems)
    return record_tables(read[0][0], read[1][0], user)


def record_tables(points: pd.DataFrame, equipment: pd.DataFrame, user: User) -> Point:
    """Check and record tables of points and of equipment, and return the first point named.

    A row replaces the one with the same code or serial number. A new main or backup meter replaces the point's old one.
    """
    if points.empty and equipment.empty:
        raise Refused(_NO_FILE)
    with exclusively("metering"):
        codes = list(Point.objects.values_list("code", flat=True))
        points = points.assign(point=as_registered(points["point"], codes))
        equipment = equipment.assign(point=as_registered(equipment["point"], [*codes, *points["point"]]))
        _check(points, equipment)
        for row in records(points):
            _record_point(row.pop("point"), row, user)
        for row in records(equipment):
            install(Point.objects.get(code=row.pop("point")), row, user)
        call_for_reviews()
    return Point.objects.get(code=[*points["point"], *equipment["point"]][0])


def _check(points: pd.DataFrame, equipment: pd.DataFrame) -> None:
    areas = dict(Point.objects.values_list("code", "area"))
    listed, pieces = Checked(points, POINTS.name), Checked(equipment, EQUIPMENT.name)
    moved = points["point"].isin(areas) & (points["point"].map(areas) != points["area"])
    listed.flag(moved, "area", _OTHER_AREA, _NEW_CODE)
    if nodes := dict(Node.objects.values_list("node", "area")):
        foreign = (points["node"] != "") & (points["node"].map(nodes) != points["area"])
        listed.flag(foreign, "node", _NO_NODE, _NODE_CODE)
    pieces.refer("point", pd.Series([*areas, *points["point"]]), "SIMEC")
    pieces.flag(
        equipment["role"].isin(METERS) & equipment.duplicated(["point", "role"]), "role", _TWO_METERS, _ONE_EACH
    )
    future = equipment["reviewed_on"].map(lambda day: isinstance(day, date) and day > clock.today())
    pieces.flag(future, "reviewed_on", _FUTURE, _LAST_DONE)
    refuse_if_any([*listed.problems(), *pieces.problems()])


def _record_point(code: str, values: dict[str, Any], user: User) -> None:
    if Point.objects.filter(code=code, **values).exists():
        return
    if not Point.objects.filter(code=code).update(**values):
        point = Point.objects.create(code=code, docket=dockets.open_docket([values["area"], EOR]), **values)
        dockets.name(point.docket, _TITLE.format(code=code), point.get_absolute_url())
        dockets.admit(point.docket, [CRIE], dockets.READER)
    dockets.record(Point.objects.get(code=code).docket, user, "simec.point", _RECORDED.format(**values))


def values_of(piece: Equipment) -> dict[str, Any]:
    return {field: getattr(piece, field) for field in EQUIPMENT.fields[1:]}


def install(point: Point, values: dict[str, Any], user: User) -> None:
    """Record a piece of equipment, in place of any with its serial number or, for a meter, with its function."""
    role, serial = values["role"], values["serial"]
    old = [piece for piece in point.installed if piece.serial == serial or (piece.role == role and role in METERS)]
    if [values_of(piece) for piece in old] == [values]:
        return
    Equipment.objects.filter(pk__in=[piece.pk for piece in old]).update(removed_at=clock.now())
    Equipment.objects.create(point=point, **values)
    dockets.record(point.docket, user, "simec.equipment", _INSTALLED.format(role=ROLES[role], serial=serial))
    _end_review(point)


def amend(piece: Equipment, *, user: User, **values: Any) -> Point:
    with exclusively("metering"):
        _take_out(piece)
        return add_equipment(piece.point, user=user, **values)


def remove(piece: Equipment, *, user: User) -> Point:
    with exclusively("metering"):
        _take_out(piece)
        text = _REMOVED.format(role=ROLES[piece.role], serial=piece.serial)
        dockets.record(piece.point.docket, user, "simec.equipment", text, tell=[piece.point.area])
        _end_review(piece.point)
    return piece.point


def _take_out(piece: Equipment) -> None:
    if not Equipment.objects.filter(pk=piece.pk, removed_at=None).update(removed_at=clock.now()):
        raise Refused(_GONE)


def _end_review(point: Point) -> None:
    """Meet the point's deadline for a review, if its next review is no longer due on that day."""
    if not point.docket.deadlines.filter(step="review", due_on=point.review_due).exists():
        deadlines.meet(point.docket, "review")


def call_for_reviews() -> None:
    """Put in its OS/OM's inbox each point whose review falls due within `REVIEW_NOTICE`."""
    horizon = clock.today() + REVIEW_NOTICE
    called = Deadline.objects.open().filter(step="review").values("docket")
    points = Point.objects.exclude(docket__in=called).prefetch_related("equipment")
    for point in points:
        if (due := point.review_due) and due <= horizon:
            with exclusively("metering"):
                deadlines.set_deadline(point.docket, "review", point.area, _REVIEW, due_on=due)
