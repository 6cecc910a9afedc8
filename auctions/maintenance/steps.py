"""What an OS/OM does with a maintenance request (SOLMANT), and how EOR answers it."""

from functools import partial
from typing import Any

from django.utils.translation import gettext_lazy as _

from auctions.maintenance import decisions, forms, studies, work_requests
from auctions.maintenance.models import Request
from auctions.maintenance.serializers import MaintenanceApprovalSerializer, MaintenanceRequestSerializer
from portal.filings.forms import ReasonForm
from portal.filings.pages import to_matter
from portal.filings.serializers import FilingReasonSerializer
from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.web.access import EOR, OSOM

_ONE = "maintenance/requests/<id:pk>/"
_OF_REQUEST: dict[str, Any] = {"target": Request, "back": to_matter}
_api = partial(Api, answer=MaintenanceRequestSerializer, of_target=True)

OPEN = Step(
    "new",
    "maintenance/requests/new/",
    OSOM,
    _("Request maintenance"),
    _("Saving the draft shows its clashes. Only your organisation sees it until it is sent."),
    work_requests.open_request,
    submit=_("Save the draft"),
    done=_("The draft is saved."),
    back=to_page(_("Maintenance (SOLMANT)"), "maintenance:calendar"),
    api=Api(body=MaintenanceRequestSerializer, answer=MaintenanceRequestSerializer, status=201),
)
EDIT = Step(
    "edit",
    f"{_ONE}edit/",
    OSOM,
    _("Edit the draft"),
    OPEN.lede,
    work_requests.save_draft,
    initial=lambda request: vars(request) | {"lines": [element.name for element in request.elements]},
    submit=OPEN.submit,
    done=OPEN.done,
    api=_api(method="put", body=MaintenanceRequestSerializer),
    **_OF_REQUEST,
)
SUBMIT = Step.button(
    "submit",
    f"{_ONE}submit/",
    OSOM,
    work_requests.submit,
    done=_("The request is sent to EOR."),
    api=_api("maintenance-submit", "Number the draft and send it to EOR."),
    **_OF_REQUEST,
)
WITHDRAW = Step.button(
    "withdraw",
    f"{_ONE}withdraw/",
    OSOM,
    work_requests.withdraw,
    api=_api("maintenance-withdraw", "Withdraw a request that EOR has not answered."),
    **_OF_REQUEST,
)
ASK_TO_CANCEL = Step(
    "ask-to-cancel",
    f"{_ONE}ask-to-cancel/",
    OSOM,
    _("Ask to cancel it"),
    _("This is a numbered request of its own. The work stands until EOR approves it."),
    work_requests.ask_to_cancel,
    form=ReasonForm,
    done=SUBMIT.done,
    api=Api(
        "maintenance-ask-to-cancel",
        "Ask that an approved work be cancelled. The answer is the new request.",
        FilingReasonSerializer,
        MaintenanceRequestSerializer,
        201,
        f"{_ONE}cancellations/",
    ),
    **_OF_REQUEST,
)
STUDY = Step.button("study", f"{_ONE}study/", EOR, studies.start_study, api=_api(), **_OF_REQUEST)
APPROVE = Step(
    "approve",
    f"{_ONE}approve/",
    EOR,
    _("Approve the request"),
    _("Every operator, and CRIE, will be able to read it."),
    decisions.approve,
    form=forms.ApprovalForm,
    api=_api("maintenance-approve", "Approve a work, or its cancellation.", MaintenanceApprovalSerializer),
    **_OF_REQUEST,
)
REJECT = Step(
    "reject",
    f"{_ONE}reject/",
    EOR,
    _("Reject the request"),
    None,
    decisions.reject,
    form=ReasonForm,
    api=_api("maintenance-reject", "Reject a request.", FilingReasonSerializer),
    **_OF_REQUEST,
)
CANCEL = Step(
    "cancel",
    f"{_ONE}cancel/",
    EOR,
    _("Cancel the work"),
    _("Its lines return to the predispatch from the next period on."),
    decisions.cancel,
    form=ReasonForm,
    api=_api("maintenance-cancel", "Cancel what remains of an approved work.", FilingReasonSerializer),
    **_OF_REQUEST,
)
STEPS = [OPEN, EDIT, SUBMIT, WITHDRAW, ASK_TO_CANCEL, STUDY, APPROVE, REJECT, CANCEL]
