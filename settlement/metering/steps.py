"""What users do in SIMEC. Each step is a form and an API route."""

from dataclasses import replace
from typing import Any

from portal import clock
from portal.accounts.models import User
from portal.market import AREA_NAMES
from portal.steps.columns import choice, column, number
from portal.steps.step import Step
from portal.tables import day
from portal.tables.date_order import DATE_ORDER
from portal.tables.schema import Kind
from portal.text import Text
from portal.web.access import EOR, OSOM
from portal.web.language import say
from settlement.metering import class_errors, corrections, failures, interventions, register, uploads
from settlement.metering.calc import rules, tables
from settlement.metering.models import FAILING, PURPOSES, Equipment, Failure, Intervention, Point, Upload

_AUDITOR = column(Kind.TEXT, "auditor", "Technical auditor", "Auditor técnico")
_NOTE = column(Kind.TEXT, "note", "Remarks", "Observaciones", optional=True)
_COUNTERPART = replace(day.AREA, name="counterpart", label=Text("Neighbouring OS/OM", "OS/OM vecino"))
_DECISIONS = {"authorised": Text("Authorise", "Autorizar"), "denied": Text("Do not authorise", "No autorizar")}
_OPINIONS = {"certified": Text("Endorses it", "La avala"), "uncertified": Text("Does not endorse it", "No la avala")}
_HISTORY = Text("The register keeps what it said before.", "El registro conserva lo que decía antes.")


def _point_values(point: Point) -> dict[str, Any]:
    return {"name": point.name, "node": point.node, "since": point.since}


def _first_day(failure: Failure) -> dict[str, Any]:
    return {"first_day": failure.audit and corrections.earliest_day(failure.audit)}


def _neighbours(user: User, failure: Failure) -> dict[str, dict[str, str]]:
    return {"counterpart": {area: say(AREA_NAMES[area]) for area in corrections.neighbours(failure.point.area)}}


ADD_POINT = Step(
    "add-point",
    "metering/points/new/",
    EOR,
    Text("Register a point", "Registrar un punto"),
    Text("Each end of a tie has its own point.", "Cada extremo de una interconexión tiene su propio punto."),
    register.add_point,
    tables.POINTS.columns,
)
AMEND_POINT = Step(
    "amend-point",
    "metering/points/<id:pk>/amend/",
    EOR,
    Text("Amend the point", "Modificar el punto"),
    _HISTORY,
    register.amend_point,
    [tables.POINTS[name] for name in ("name", "node", "since")],
    Point,
    initial=_point_values,
)
IMPORT = Step(
    "import",
    "metering/points/import/",
    EOR,
    Text("Import the register", "Importar el registro"),
    Text("Points, their equipment, or both.", "Puntos, sus equipos, o ambos."),
    register.import_files,
    optional_tables=(tables.POINTS, tables.EQUIPMENT),
)
ADD_EQUIPMENT = Step(
    "add-equipment",
    "metering/points/<id:pk>/equipment/new/",
    EOR,
    Text("Record equipment", "Registrar un equipo"),
    Text(
        "A meter replaces the one with its function. Burdens and currents are for transformers; the rest, for meters.",
        "Un medidor sustituye al de su función. Cargas y corrientes son de transformadores; lo demás, de medidores.",
    ),
    register.add_equipment,
    tables.EQUIPMENT.columns[1:],
    Point,
)
AMEND_EQUIPMENT = Step(
    "amend-equipment",
    "metering/equipment/<id:pk>/amend/",
    EOR,
    Text("Amend the equipment", "Modificar el equipo"),
    _HISTORY,
    register.amend,
    tables.EQUIPMENT.columns[1:],
    Equipment,
    initial=register.values_of,
)
REMOVE_EQUIPMENT = Step(
    "remove-equipment",
    "metering/equipment/<id:pk>/remove/",
    EOR,
    Text("Remove the equipment", "Retirar el equipo"),
    _HISTORY,
    register.remove,
    target=Equipment,
)
UPLOAD = Step(
    "upload-readings",
    "metering/uploads/new/",
    OSOM | EOR,
    Text("Upload readings", "Cargar lecturas"),
    Text(
        "Any interval that divides the hour, each stamped at its end. A later file replaces what it overlaps.",
        "Cualquier intervalo que divida la hora, fechado en su fin. Un archivo posterior sustituye lo que traslape.",
    ),
    uploads.submit,
    (DATE_ORDER,),
    tables=(tables.READINGS,),
)
REQUEST = Step(
    "request-intervention",
    "metering/points/<id:pk>/interventions/new/",
    OSOM,
    Text("Request an intervention", "Solicitar una intervención"),
    Text("EOR must authorise the work and its auditor first.", "El EOR debe autorizar antes el trabajo y su auditor."),
    interventions.request,
    (
        choice("purpose", "Purpose", "Objeto", PURPOSES),
        column(Kind.TEXT, "description", "Description", "Descripción"),
        column(Kind.DATE, "planned_on", "Planned for", "Fecha prevista"),
        _AUDITOR,
    ),
    Point,
    attachments=True,
)
DECIDE = Step(
    "decide-intervention",
    "metering/interventions/<id:pk>/decision/",
    EOR,
    Text("Record the decision", "Registrar la decisión"),
    Text("Authorising the work also approves its auditor.", "Autorizar el trabajo también aprueba a su auditor."),
    interventions.decide,
    (choice("decision", "Decision", "Decisión", _DECISIONS), _NOTE),
    Intervention,
)
CONCLUDE = Step(
    "report-intervention",
    "metering/interventions/<id:pk>/report/",
    OSOM,
    Text("Send the report", "Enviar el informe"),
    Text(
        "Attach it, signed by the auditor. If the auditor does not endorse the work, the point is disabled at once.",
        "Adjúntelo firmado por el auditor. Si el auditor no avala el trabajo, el punto se inhabilita de inmediato.",
    ),
    interventions.conclude,
    (
        column(Kind.DATE, "done_on", "Done on", "Fecha de ejecución"),
        choice("opinion", "The auditor", "El auditor", _OPINIONS),
        _NOTE,
    ),
    Intervention,
    attachments=True,
    initial=lambda work: {"done_on": clock.today()},
)
AUDIT = Step(
    "record-audit",
    "metering/points/<id:pk>/audits/new/",
    EOR,
    Text("Record an audit", "Registrar una auditoría"),
    Text(
        "The error is positive if the meter reads too much. Beyond 0.2 %, the meter stops being official that day.",
        "El error es positivo si el medidor marca de más. Más allá de 0.2 %, el medidor deja de ser oficial ese día.",
    ),
    failures.record_audit,
    (
        tables.METER,
        tables.DAY,
        _AUDITOR,
        number("error_percent", "Error (%)", "Error (%)", minimum=-90, maximum=900),
        tables.CLOCK,
    ),
    Point,
    attachments=True,
    initial=lambda point: {"day": clock.today()},
)
CLASS_ERROR = Step(
    "record-class-error",
    "metering/points/<id:pk>/class-error/",
    EOR,
    Text("Record the class error", "Registrar el error de clase"),
    Text(
        "The theoretical error in the point's calculation report, with the required classes: better ones earn nothing. "
        "Only an audited error beyond it is adjusted.",
        "El error teórico de la memoria de cálculo del punto, con las clases requeridas: las mejores no dan beneficio. "
        "Solo se ajusta un error auditado que lo supere.",
    ),
    class_errors.record_report,
    (
        number(
            "class_error_percent",
            "Theoretical class error (%)",
            "Error teórico de clase (%)",
            minimum=rules.METER_CLASS,
            maximum=2,
        ),
        column(Kind.DATE, "since", "In force since", "Vigente desde"),
        column(Kind.TEXT, "reference", "Calculation report", "Memoria de cálculo", "Its number or title."),
    ),
    Point,
    attachments=True,
    initial=lambda point: {"since": clock.today()},
)
FAIL = Step(
    "report-failure",
    "metering/points/<id:pk>/failures/new/",
    OSOM | EOR,
    Text("Report a failure", "Reportar una falla"),
    Text(
        "A main meter must be restored within three working days.",
        "Un medidor principal debe rehabilitarse en tres días hábiles.",
    ),
    failures.report,
    (
        choice("meter", "Meter", "Medidor", FAILING),
        column(Kind.TIMESTAMP, "started_at", "Failed since", "En falla desde"),
    ),
    Point,
)
REPAIR = Step(
    "report-repair",
    "metering/failures/<id:pk>/repair/",
    OSOM | EOR,
    Text("Report the repair", "Reportar la rehabilitación"),
    Text(
        "The meter is official again from the next whole hour.", "El medidor vuelve a ser oficial en la hora siguiente."
    ),
    failures.repair,
    (column(Kind.TIMESTAMP, "repaired_at", "Repaired at", "Rehabilitado el"),),
    Failure,
)
CORRECT = Step(
    "correct",
    "metering/failures/<id:pk>/correction/",
    EOR,
    Text("Post the correction", "Asentar la corrección"),
    Text(
        "The audit's error on the energy measured since the last reading sent to EOR, two months back at most. "
        "With no price, each hour's published one.",
        "El error auditado sobre la energía medida desde la última lectura enviada al EOR, hasta dos meses atrás. "
        "Sin precio, rige el de cada hora.",
    ),
    corrections.correct,
    (
        column(Kind.DATE, "first_day", "First day", "Primer día", "Blank: as far back as allowed.", optional=True),
        _COUNTERPART,
        replace(day.OFFERS["price"], optional=True, minimum=0, maximum=100_000),
    ),
    Failure,
    initial=_first_day,
    options=_neighbours,
)
VALUE = Step(
    "value",
    "metering/failures/<id:pk>/valuation/",
    EOR,
    Text("Post an amount", "Asentar un monto"),
    Text(
        "Positive charges the point's OS/OM and credits its neighbour. It replaces any earlier valuation.",
        "Un monto positivo se carga al OS/OM del punto y se abona a su vecino. Sustituye la valorización previa.",
    ),
    corrections.value,
    (
        column(Kind.USD, "amount_usd", "Amount (USD)", "Monto (USD)"),
        _COUNTERPART,
        column(Kind.TEXT, "reason", "Basis", "Fundamento"),
    ),
    Failure,
    options=_neighbours,
)
CONFIRM = Step.button(
    "upload-confirm",
    "metering/uploads/<id:pk>/confirm/",
    OSOM | EOR,
    Upload.confirm,
    target=Upload,
    done=Text("The figures are confirmed.", "Las cifras quedaron confirmadas."),
)

REGISTERING = (ADD_POINT, AMEND_POINT, IMPORT, ADD_EQUIPMENT, AMEND_EQUIPMENT, REMOVE_EQUIPMENT)
STEPS = (*REGISTERING, UPLOAD, REQUEST, DECIDE, CONCLUDE, AUDIT, CLASS_ERROR, FAIL, REPAIR, CORRECT, VALUE)
