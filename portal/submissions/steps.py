"""The ways to send a day's bids, declarations or network data: as a file, typed in, or copied from the day before."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import OpenApiParameter

from portal.accounts.models import User
from portal.problems import BadInput, Problem, Refused
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.submissions import forms
from portal.submissions.form_declarations import copy_day_before, redeclare
from portal.submissions.intake import LATE, submit
from portal.submissions.models import KINDS_OF, Submission, SubmissionKind
from portal.submissions.other_days import has_other_days
from portal.submissions.serializers import FullReceiptSerializer
from portal.text import Text
from portal.web.access import AGENT, EOR, OSOM
from portal.web.forms import UploadForm
from portal.web.pages import Link
from portal.web.rest import UploadSerializer

SENDERS = AGENT | OSOM | EOR
RETRY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location="header",
    description="Any text. Sending the same file again with the same key gives the first answer and stores nothing.",
)
KIND = OpenApiParameter("kind", location="path", enum=SubmissionKind.values)
_BY_DATES = Text(
    "Correct its dates, or send it to POST {address} with kind={kind}.",
    "Corrija sus fechas, o envíelo a POST {address} con kind={kind}.",
)


def kind_for(user: User, kind: str) -> SubmissionKind:
    """The kind of file that an address names, if the user's role sends it."""
    if kind not in SubmissionKind.values:
        raise Http404
    if kind not in KINDS_OF[user.role]:
        raise PermissionDenied
    return SubmissionKind(kind)


def to_day(day: date, *kind: str) -> Link:
    return Link(f"{day:%d/%m/%Y}", reverse("submissions:day", args=[day]))


def accepted(route: Any, receipt: Submission) -> Submission:
    """In the API, a file with errors is a 400 and a late one a 409. Either way, `Location` names its receipt."""
    route.headers["Location"] = reverse("api:submission", args=[receipt.pk])
    if receipt.state == Submission.State.REJECTED:
        problems = [Problem.from_json(problem) for problem in receipt.problems]
        if has_other_days(receipt):
            remedy = _BY_DATES.format(address=reverse("api:several-days"), kind=receipt.kind)
            problems = [replace(problem, remedy=remedy) for problem in problems]
        raise BadInput(problems)
    if receipt.state == Submission.State.LATE:
        raise Refused(LATE.format(day=receipt.day, number=receipt.pk))
    return receipt


def with_retry_key(route: Any, given: dict[str, Any]) -> dict[str, Any]:
    return given | {"retry_key": route.request.headers.get(RETRY_KEY.name, "")}


_api = partial(
    Api,
    answer=FullReceiptSerializer,
    status=201,
    prepare=with_retry_key,
    shows=lambda taken: accepted(taken.view, taken.result),
)

UPLOAD = Step(
    "upload",
    "submissions/<day:day>/<slug:kind>/",
    SENDERS,
    None,
    None,
    lambda day, kind, user, **file: submit(user, day, kind, **file),
    target=lambda user, day, kind: [day, kind_for(user, kind)],
    form=UploadForm,
    submit=_("Send"),
    back=to_day,
    api=_api(
        "day-submit",
        "Send a file for a day: 201 if it counts, 400 if it has errors, 409 if late. `Location` names its receipt.",
        UploadSerializer,
        address="days/<day:day>/submissions/<slug:kind>/",
        schema={"parameters": [RETRY_KEY, KIND]},
    ),
)
COPY = Step.button(
    "copy",
    "submissions/<day:day>/declarations/copy/",
    AGENT | OSOM,
    lambda day, user, **retry: copy_day_before(user, day, **retry),
    back=to_day,
    api=_api(
        "day-copy",
        "Declare what was declared for the day before.",
        address="days/<day:day>/submissions/declarations/copy/",
        schema={"parameters": [RETRY_KEY]},
    ),
)
TYPE_IN = Step(
    "type",
    "submissions/<day:day>/declarations/type/",
    AGENT | OSOM,
    None,
    _("One row for each range of periods, 0 to 23. Empty a row to delete it. Your other contracts stay as they are."),
    lambda day, user, declaration, agent: redeclare(user, day, declaration.contract, [declaration], agent),
    form=forms.Ranges,
    submit=_("Send the declaration"),
    back=to_day,
)
CONFIRM = Step.button(
    "confirm",
    "receipts/<id:pk>/confirm/",
    SENDERS,
    Submission.confirm,
    target=Submission,
    done=_("The figures are confirmed."),
    api=Api(
        "submission-confirm",
        "Confirm that a receipt's flagged figures are meant. Only its sender's organisation can.",
        answer=FullReceiptSerializer,
        address="submissions/<id:pk>/confirm/",
        of_target=True,
    ),
)
STEPS = [UPLOAD, COPY, TYPE_IN, CONFIRM]
