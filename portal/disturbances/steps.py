"""How a disturbance's report is written and sent by the OS/OMs, and reviewed and published by EOR."""

from dataclasses import replace
from functools import partial
from typing import Any

from django.db import transaction
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import User
from portal.disturbances import delivery, forms, report_drafts, serializers
from portal.disturbances.calc.checks import MAX_BYTES
from portal.disturbances.calc.sheets import SHEETS
from portal.disturbances.editions import Edition
from portal.disturbances.models import Disturbance
from portal.filings import attachments
from portal.filings.pages import to_matter
from portal.steps.pages import go_back, to_page
from portal.steps.routes import Api, reading
from portal.steps.step import Step
from portal.tables.schema import Schema
from portal.web.access import EOR, OSOM
from portal.web.forms import UploadForm
from portal.web.language import say
from portal.web.pages import Link
from portal.web.rest import UploadSerializer

_ONE = "disturbances/<id:pk>/"
_SHEET = f"{_ONE}sheets/<slug:name>/"
_OF_DISTURBANCE: dict[str, Any] = {"target": Disturbance, "back": to_matter}
_api = partial(Api, answer=serializers.DisturbanceSerializer, of_target=True)
_draft_api = partial(
    Api,
    answer=serializers.DisturbanceReportSerializer,
    of_target=True,
    shows=lambda taken: Edition.of(taken.result, taken.view.user, None),
)


def sheet_named(name: str) -> Schema:
    if name not in SHEETS:
        raise Http404
    return SHEETS[name]


def _sheet(user: User, pk: int, name: str) -> list[Any]:
    return [get_object_or_404(Disturbance.objects.visible_to(user), pk=pk), sheet_named(name)]


def _open_sheet(user: User, pk: int, name: str, **row: int) -> list[Any]:
    """A sheet has pages only while the user may write in it."""
    disturbance, sheet = _sheet(user, pk, name)
    if not disturbance.may_draft(user):
        raise Http404
    return [disturbance, sheet, *row.values()]


def to_sheet(disturbance: Disturbance, sheet: Schema, *row: int) -> Link:
    return Link(say(sheet.title), reverse("disturbances:sheet", args=[disturbance.pk, sheet.name]))


def _save_row(disturbance: Disturbance, sheet: Schema, pk: int | None = None, /, *, user: User, **cells: Any) -> None:
    report_drafts.save_row(disturbance, sheet, cells, user, pk)


@transaction.atomic
def _set_sheets(disturbance: Disturbance, *, user: User, **sheets: Any) -> None:
    for name, rows in sheets.items():
        report_drafts.set_rows(disturbance, SHEETS[name], rows, user)


OPEN = Step(
    "new",
    "disturbances/new/",
    OSOM | EOR,
    _("New disturbance"),
    _("The final report is due twelve working days after the disturbance."),
    report_drafts.open_disturbance,
    submit=_("Open the report"),
    back=to_page(_("Disturbances"), "disturbances:list"),
    api=Api(body=serializers.DisturbanceSerializer, answer=serializers.DisturbanceSerializer, status=201),
)
EDIT = Step(
    "edit",
    f"{_ONE}edit/",
    OSOM,
    None,
    None,
    report_drafts.save_draft,
    done=_("The draft is saved."),
    api=_draft_api(method="patch", body=serializers.DisturbanceDraftSerializer),
    **_OF_DISTURBANCE,
)
ADD_ROW = Step(
    "sheet", _SHEET, OSOM, None, None, _save_row, target=_open_sheet, done=_("The row is saved."), back=to_sheet
)
CHANGE_ROW = replace(ADD_ROW, name="row", address=f"{_SHEET}<id:row>/", title=_("Change a row"), submit=_("Save"))
REMOVE_ROW = Step.button(
    "remove-row",
    f"{_SHEET}<id:row>/remove/",
    OSOM,
    report_drafts.delete_row,
    target=_open_sheet,
    done=_("The row is removed."),
    back=to_sheet,
)
SET_SHEETS = Step(
    "sheets",
    "",
    OSOM,
    None,
    None,
    _set_sheets,
    target=Disturbance,
    api=_draft_api(
        "disturbance-sheets",
        "Replace the caller's own rows in each of the sheets named.",
        serializers.SheetsSerializer,
        address=f"{_ONE}sheets/",
        method="put",
    ),
)
UPLOAD_SHEET = Step(
    "upload",
    f"{_SHEET}upload/",
    OSOM,
    _("Upload the sheet"),
    _("Excel or CSV, as in the template or as annex B prints it. The file replaces your own area's rows."),
    report_drafts.upload_sheet,
    target=_open_sheet,
    form=UploadForm,
    read_limit=MAX_BYTES + 1,
    done=_("The sheet is saved."),
    back=to_sheet,
    api=_draft_api(
        "disturbance-upload",
        "Replace the caller's own rows of `events`, `cuts`, `relays` or `restoration` with those of a file.",
        UploadSerializer,
        address=_SHEET,
        target=_sheet,
    ),
)
ATTACH = Step(
    "attach",
    f"{_ONE}attach/",
    OSOM | EOR,
    _("Attach files"),
    None,
    lambda disturbance, **given: attachments.attach(disturbance.docket, **given),
    form=forms.PartForm,
    done=_("The files are attached."),
    api=Api(
        "disturbance-attach",
        "Attach records, or with `part` one of the two single-line diagrams.",
        serializers.DisturbanceAttachSerializer,
        status=204,
        address=f"{_ONE}attachments/",
        prepare=reading("files"),
    ),
    **_OF_DISTURBANCE,
)
INVITE = Step(
    "invite",
    f"{_ONE}invite/",
    OSOM | EOR,
    _("Invite another OS/OM"),
    _("It will see the draft, and add its own rows and files to the one chronology."),
    report_drafts.invite,
    form=forms.InviteForm,
    submit=_("Invite"),
    api=_api("disturbance-invite", "Let other OS/OMs contribute.", serializers.DisturbanceInviteSerializer),
    **_OF_DISTURBANCE,
)
SEND = Step(
    "send",
    f"{_ONE}send/",
    OSOM,
    _("Send to EOR"),
    _("What is sent can no longer change. The draft stays, as the start of the next version."),
    delivery.send,
    done=_("The report is sent."),
    then=go_back,
    api=_api(
        "disturbance-send",
        "Send the draft as the first notice, or as the provisional or the definitive final report.",
        serializers.DisturbanceSendSerializer,
    ),
    **_OF_DISTURBANCE,
)
DISCARD = Step.button(
    "discard",
    f"{_ONE}discard/",
    OSOM | EOR,
    report_drafts.discard,
    api=_api("disturbance-discard", "Discard a draft of which nothing has been sent."),
    **_OF_DISTURBANCE,
)
ADD_NOTE = Step(
    "note",
    f"{_ONE}note/",
    OSOM | EOR,
    _("Observation or note"),
    _("EOR's observations are published with the report. An OS/OM's note tells EOR of later measures."),
    delivery.add_note,
    form=forms.NoteForm,
    submit=_("Send"),
    api=_api(
        "disturbance-note",
        "EOR's observation, or the responsible OS/OM's note.",
        serializers.DisturbanceNoteSerializer,
        address=f"{_ONE}notes/",
    ),
    **_OF_DISTURBANCE,
)
SEND_BACK = Step(
    "return",
    f"{_ONE}return/",
    EOR,
    _("Return for correction"),
    _("Say what must change. It is kept as one of EOR's observations."),
    delivery.send_back,
    form=forms.NoteForm,
    api=_api("disturbance-return", "Return the final report for correction.", serializers.DisturbanceNoteSerializer),
    **_OF_DISTURBANCE,
)
PUBLISH = Step(
    "publish",
    f"{_ONE}publish/",
    EOR,
    _("Publish"),
    _("Every OS/OM, and CRIE, will see the report and its attachments."),
    delivery.publish,
    form=forms.PublishForm,
    done=_("The report is published."),
    api=_api(
        "disturbance-publish", "Publish the final report to every operator.", serializers.DisturbancePublishSerializer
    ),
    **_OF_DISTURBANCE,
)
STEPS = [
    *(OPEN, EDIT, ADD_ROW, CHANGE_ROW, REMOVE_ROW, SET_SHEETS, UPLOAD_SHEET, ATTACH),
    *(INVITE, SEND, DISCARD, ADD_NOTE, SEND_BACK, PUBLISH),
]
