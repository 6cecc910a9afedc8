"""EOR's two remedies for a gate that senders could not meet: extend it, or enter what they sent by e-mail."""

from datetime import date, timedelta
from typing import Any

from django.urls import reverse

from portal import clock
from portal.days.models import MarketDay, Run
from portal.duty import by_email, extensions, forms
from portal.steps.routes import Api
from portal.steps.step import Step, Taken
from portal.submissions.models import Submission
from portal.submissions.receipts import counts
from portal.submissions.serializers import FullReceiptSerializer
from portal.submissions.steps import accepted
from portal.text import Text
from portal.web.access import EOR
from portal.web.language import say
from portal.web.pages import Link

ON_DUTY = Text("On duty", "De guardia")
_TOLD = Text("The file has its receipt, and its sender was told.", "El archivo tiene su acuse y se avisó al remitente.")
_RUN_AGAIN = Text(
    "The day's run lacks this file, and can no longer be published: run the day again.",
    "La corrida del día no incluye este archivo y ya no se puede publicar: ejecute el día de nuevo.",
)


def _to_duty(day: date) -> Link:
    return Link(say(ON_DUTY), reverse("duty:home", query={"date": day}))


def _an_hour_more(day: date) -> dict[str, Any]:
    return {"until": max(MarketDay.of(day).closes_at, clock.now()) + timedelta(hours=1)}


def _entered(taken: Taken) -> str:
    receipt: Submission = taken.result
    solved = Run.objects.filter(date=receipt.day, state=Run.State.SOLVED).first()
    outdates = solved and counts(receipt) and receipt.pk not in solved.sources.get("submissions", ())
    return f"{say(_TOLD)} {say(_RUN_AGAIN)}" if outdates else say(_TOLD)


EXTEND = Step(
    "extend",
    "duty/<day:day>/extend/",
    EOR,
    Text("Extend the gate", "Prorrogar la recepción"),
    Text(
        "Files are taken until the new time, even if the gate has just passed. Every participant is told, and every "
        "page shows the reason.",
        "Se reciben archivos hasta la nueva hora, aunque el cierre ya haya pasado. Se avisa a todos los participantes, "
        "y todas las páginas muestran el motivo.",
    ),
    extensions.extend,
    form=forms.ExtensionForm,
    initial=_an_hour_more,
    back=_to_duty,
    done=Text("The gate is extended.", "La recepción quedó prorrogada."),
    api=Api(
        "day-extend",
        "Move an unpublished day's gate to a later time, with a public reason.",
        forms.ExtendSerializer,
        forms.GateExtensionSerializer,
        201,
        "days/<day:day>/extend/",
    ),
)
ENTER = Step(
    "enter",
    "duty/<day:day>/enter/",
    EOR,
    Text("Enter a file received by e-mail", "Ingresar un archivo recibido por correo"),
    Text(
        "It gets the same checks and receipt as an upload. The time of the message decides whether it met the gate, "
        "and which file counts.",
        "Pasa las mismas verificaciones y recibe el mismo acuse que un envío. La hora del mensaje decide si llegó a "
        "tiempo y qué archivo cuenta.",
    ),
    by_email.enter,
    form=forms.EmailedFileForm,
    submit=Text("Enter the file", "Ingresar el archivo"),
    back=_to_duty,
    done=_entered,
    api=Api(
        "day-enter",
        "Enter a file that came by e-mail, on its sender's behalf: 201 if it is accepted, 400 if it has errors, 409 if "
        "its time is after the gate. `Location` names its receipt.",
        forms.EmailedFileSerializer,
        FullReceiptSerializer,
        201,
        "days/<day:day>/emailed-files/",
        shows=lambda taken: accepted(taken.view, taken.result),
        multipart_only=True,
    ),
)
