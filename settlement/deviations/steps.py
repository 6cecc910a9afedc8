"""What EOR does with deviations. Each step is a form and an API route."""

from datetime import timedelta

from auctions.dispatch_2002.calc.chain import STATIONS
from portal import clock
from portal.accounts.models import User
from portal.steps.columns import choice, column, number
from portal.steps.step import Step
from portal.tables.schema import Kind
from portal.text import Text
from portal.web.access import EOR
from settlement.deviations import drafts, ties
from settlement.deviations.calc import tables
from settlement.deviations.models import DeviationDay, Tie
from settlement.metering.calc.tables import DAY
from settlement.metering.models import Point

_BORDERS = {node: station.name for node, station in STATIONS.items() if not station.area}
_DETAILS = (
    number("north_km", "Northern point to the border (km)", "Del punto norte a la frontera (km)", maximum=2000),
    number("south_km", "Southern point to the border (km)", "Del punto sur a la frontera (km)", maximum=2000),
    column(Kind.DATE, "first_day", "First day", "Primer día"),
    column(Kind.DATE, "last_day", "Last day", "Último día", optional=True),
    column(Kind.ID, "circuit", "Circuit", "Circuito", "Blank: all between the points' nodes.", optional=True),
    choice("border_node", "Node of the 2002 dispatch", "Nodo del despacho de 2002", _BORDERS, optional=True),
)


def _points(user: User) -> dict[str, dict[str, str]]:
    points = {point.code: str(point) for point in Point.objects.order_by("code")}
    return {"north_point": points, "south_point": points}


ADD_TIE = Step(
    "add-tie",
    "deviations/ties/new/",
    EOR,
    Text("Register a tie", "Registrar una interconexión"),
    Text(
        "Choose its two SIMEC points. Its schedule is the flow on the lines between their nodes.",
        "Elija sus dos puntos del SIMEC. Su programa es el flujo en las líneas entre sus nodos.",
    ),
    ties.add_tie,
    (
        tables.TIE,
        column(Kind.ID, "north_point", "Northern point", "Punto norte"),
        column(Kind.ID, "south_point", "Southern point", "Punto sur"),
        *_DETAILS,
    ),
    options=_points,
)
AMEND_TIE = Step(
    "amend-tie",
    "deviations/ties/<id:pk>/amend/",
    EOR,
    Text("Amend the tie", "Modificar la interconexión"),
    Text(
        "Posted days that it changes must be settled again. For a change from a date on, end it and add another.",
        "Los días asentados que cambien quedan por conciliar. Para cambiarla desde una fecha, ciérrela y cree otra.",
    ),
    ties.amend_tie,
    _DETAILS,
    Tie,
    initial=lambda tie: {detail.field: getattr(tie, detail.field) for detail in _DETAILS},
)
SETTLE = Step(
    "settle",
    "deviations/new/",
    EOR,
    Text("Settle a day", "Conciliar un día"),
    Text(
        "It makes a draft from the official values and the published schedule. The files are only for exceptions.",
        "Crea un borrador con los valores oficiales y el programa publicado. Los archivos son solo para excepciones.",
    ),
    drafts.draft,
    (DAY, tables.price("fee", "Operator's fee", "Cargo por operación", "For a 2002 dispatch.", optional=True)),
    optional_tables=tables.INPUTS,
    initial=lambda: {"day": clock.today() - timedelta(days=1)},
)
SETTLE_AGAIN = Step(
    "settle-again",
    "deviations/<id:pk>/again/",
    EOR,
    Text("Settle it again", "Conciliar de nuevo"),
    Text(
        "It makes a new draft with the same faults and fee, and the readings and schedule as they now stand.",
        "Crea otro borrador con las mismas fallas y el mismo cargo, y con las lecturas y el programa actuales.",
    ),
    drafts.draft_again,
    target=DeviationDay,
)
POST = Step(
    "post",
    "deviations/<id:pk>/post/",
    EOR,
    Text("Post to the DTER", "Asentar en el DTER"),
    Text(
        "The operators are told, and it never changes. A later version posts only the difference.",
        "Se avisa a los operadores y ya no cambia. Una versión posterior asienta solo la diferencia.",
    ),
    drafts.publish,
    target=DeviationDay,
)
