"""Anyone signed in starts a what-if scenario, and its own organisation may delete it."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.web.access import SIGNED_IN
from reports.scenarios import jobs, printed_auction
from reports.scenarios.forms import CallChoice, ScenarioForm, given
from reports.scenarios.models import Scenario
from reports.scenarios.serializers import PrintedAuctionSerializer, ScenarioSerializer, facts_of


def _with_changes(route: Any, terms: dict[str, Any]) -> dict[str, Any]:
    return terms | {name: [given(row) for row in terms.get(name, ())] for name in ("limits", "lines")}


START = Step(
    "new",
    "what-if/new/",
    SIGNED_IN,
    _("New scenario"),
    _("The same offers and declarations are cleared again. Only your organisation sees the result."),
    jobs.start,
    form=ScenarioForm,
    submit=_("Run the scenario"),
    back=to_page(_("What if"), "scenarios:list"),
    api=Api(body=ScenarioSerializer, answer=ScenarioSerializer, status=202, prepare=_with_changes),
)
DELETE = Step.button(
    "delete",
    "what-if/<id:pk>/delete/",
    SIGNED_IN,
    jobs.delete,
    target=lambda user, pk: [get_object_or_404(Scenario.objects.owned_by(user), pk=pk)],
    done=_("The scenario is deleted."),
    back=START.back,
    api=Api(method="delete", status=204),
)
RERUN_AUCTION = Step(
    "new-auction",
    "what-if/auctions/",
    SIGNED_IN,
    _("An auction with (4.1) as printed"),
    _(
        "Istmo counts a right against a transfer limit by its flow over the whole group of ties. As printed, formula "
        "(4.1) counts it tie by tie, so that wheeling counts as import and export too."
    ),
    printed_auction.start,
    form=CallChoice,
    submit=START.submit,
    back=START.back,
    api=Api(
        answer=PrintedAuctionSerializer,
        status=202,
        target=lambda user, code: [printed_auction.published_call(code)],
        shows=lambda taken: facts_of(taken.result),
    ),
)
