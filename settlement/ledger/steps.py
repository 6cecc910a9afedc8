"""The one entry that is made in the ledger by hand: a correction that a resolution orders."""

from django.utils.translation import gettext_lazy as _

from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.web.access import EOR
from settlement.ledger.corrections import order_correction
from settlement.ledger.forms import CorrectionForm
from settlement.ledger.serializers import LedgerCorrectionSerializer, LedgerPostingSerializer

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
