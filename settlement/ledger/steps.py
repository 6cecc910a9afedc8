"""A correction that a resolution orders, the recheck of the books, and posting what it found missing."""

from django.utils.translation import gettext_lazy as _

from portal.jobs.api import JobSerializer
from portal.steps.pages import go_back, to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.web.access import CRIE, EOR
from settlement.ledger.corrections import order_correction
from settlement.ledger.dues import post_missed
from settlement.ledger.forms import CorrectionForm
from settlement.ledger.jobs import start_recheck
from settlement.ledger.serializers import LedgerCorrectionSerializer, LedgerPostingSerializer, PostMissedSerializer

CORRECT = Step(
    "correct",
    "ledger/corrections/new/",
    EOR,
    _("Correction by resolution"),
    _("Moves an amount between two accounts, as a resolution orders. Nothing already posted changes."),
    order_correction,
    form=CorrectionForm,
    submit=_("Post the correction"),
    done=_("The correction is posted."),
    back=to_page(_("Ledger"), "ledger:lines"),
    api=Api(
        "ledger-corrections",
        "Posts a correction that a resolution orders. Sent again with another amount, it posts the difference.",
        LedgerCorrectionSerializer,
        LedgerPostingSerializer,
        201,
        "ledger/corrections/",
    ),
)
POST_MISSED = Step(
    "recheck",
    "ledger/recheck/",
    EOR,
    _("Recheck the books"),
    _("Compares the ledger with its sources. What it lacks is posted as adjustments, and no closed statement changes."),
    post_missed,
    submit=_("Post the selected amounts"),
    done=_("The amounts are posted."),
    back=to_page(_("Ledger"), "ledger:lines"),
    then=lambda taken: taken.view.request.get_full_path(),
    api=Api(body=PostMissedSerializer, answer=LedgerPostingSerializer, status=201, many=True),
)
RECHECK_ALL = Step.button(
    "recheck-all",
    "ledger/recheck/all/",
    EOR | CRIE,
    start_recheck,
    back=to_page(_("Recheck the books"), "ledger:recheck"),
    then=go_back,
    api=Api(
        "ledger-check-job",
        "Rechecks the books in the background, with every day's results. The job fails with whatever it finds.",
        answer=JobSerializer,
        status=202,
        address="ledger/check/job/",
    ),
)
