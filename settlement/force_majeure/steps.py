"""The way of a force majeure dossier: an OS/OM files it, EOR forwards it with an opinion, and CRIE rules."""

from functools import partial
from typing import Any

from django.utils.translation import gettext_lazy as _

from portal.filings.pages import to_matter
from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.web.access import CRIE, EOR, OSOM
from settlement.force_majeure import decisions, dossiers, forms
from settlement.force_majeure.models import Dossier
from settlement.force_majeure.serializers import (
    DossierDraftSerializer,
    DossierOpinionSerializer,
    DossierSerializer,
    DossierWithdrawalSerializer,
    RulingSerializer,
)

_ONE, _IN_API = "force-majeure/<id:pk>/", "dossiers/<id:pk>/"
_OF_DOSSIER: dict[str, Any] = {"target": Dossier, "back": to_matter}
_api = partial(Api, answer=DossierSerializer, of_target=True)


def _drafted(dossier: Dossier) -> dict[str, Any]:
    cited = list(dossier.disturbances.values_list("pk", flat=True))
    return vars(dossier) | {"hours": dossier.hours, "disturbances": cited}


def _hours_to_exempt(dossier: Dossier) -> dict[str, Any]:
    latest = dossier.rulings.last()
    return {"hours": (latest and latest.hours) or dossier.hours}


OPEN = Step(
    "new",
    "force-majeure/new/",
    OSOM,
    _("New dossier"),
    _("Only your organisation sees it until it is filed."),
    dossiers.open_dossier,
    submit=_("Save the draft"),
    done=_("The draft is saved."),
    back=to_page(_("Force majeure"), "force_majeure:list"),
    api=Api(body=DossierDraftSerializer, answer=DossierSerializer, status=201),
)
EDIT = Step(
    "edit",
    f"{_ONE}edit/",
    OSOM,
    _("Edit the draft"),
    None,
    dossiers.save_draft,
    initial=_drafted,
    submit=OPEN.submit,
    done=OPEN.done,
    api=_api(method="put", body=DossierDraftSerializer),
    **_OF_DOSSIER,
)
FILE = Step.button(
    "file",
    f"{_ONE}file/",
    OSOM,
    dossiers.file,
    done=_("The dossier is filed with EOR."),
    api=_api("dossier-file", "File the draft with EOR.", address=f"{_IN_API}file/"),
    **_OF_DOSSIER,
)
WITHDRAW = Step(
    "withdraw",
    f"{_ONE}withdraw/",
    OSOM,
    _("Withdraw the dossier"),
    _("It stays on record, and cannot be filed again."),
    dossiers.withdraw,
    form=forms.WithdrawForm,
    api=_api(
        "dossier-withdraw",
        "Withdraw a dossier on which CRIE has not ruled.",
        DossierWithdrawalSerializer,
        address=f"{_IN_API}withdraw/",
    ),
    **_OF_DOSSIER,
)
FORWARD = Step(
    "forward",
    f"{_ONE}forward/",
    EOR,
    _("Forward to CRIE"),
    _("CRIE and the OS/OM will see the opinion. CRIE then has thirty working days."),
    decisions.forward,
    form=forms.OpinionForm,
    done=_("The dossier is with CRIE."),
    api=_api(
        "dossier-forward",
        "Forward the dossier to CRIE with EOR's opinion.",
        DossierOpinionSerializer,
        address=f"{_IN_API}forward/",
    ),
    **_OF_DOSSIER,
)
RULE = Step(
    "rule",
    f"{_ONE}rule/",
    CRIE,
    _("Record the ruling"),
    _("This notifies EOR and the OS/OM, and posts the adjustment to this month's DTER."),
    decisions.rule,
    form=forms.RulingForm,
    initial=_hours_to_exempt,
    done=_("The ruling is notified."),
    api=_api(
        "dossier-rule",
        "Notify a ruling, which replaces any earlier one and posts its adjustment.",
        RulingSerializer,
        address=f"{_IN_API}rulings/",
    ),
    **_OF_DOSSIER,
)
STEPS = [OPEN, EDIT, FILE, WITHDRAW, FORWARD, RULE]
