"""The ways to send from a grid, to adopt the other party's figures, and to send for more than one day."""

from datetime import date
from typing import Any

from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role, User
from portal.problems import BadInput, Problem, Refused
from portal.steps.routes import Api
from portal.steps.step import Step, Taken
from portal.submissions import grid_forms, serializers, standing_orders
from portal.submissions.intake import LATE, only_shares_errors
from portal.submissions.models import BIDS, Submission, SubmissionKind
from portal.submissions.notices import page_of_day
from portal.submissions.several_days import send_for_days
from portal.submissions.steps import RETRY_KEY, SENDERS, accepted, with_retry_key
from portal.submissions.typed_bids import adopt, send_grid
from portal.web.access import AGENT
from portal.web.pages import Link


def _of_bids(user: User, kind: str, day: date | None = None) -> list[Any]:
    if kind not in BIDS:
        raise Http404
    return [day, kind] if day else [kind]


def to_grid(day: date, kind: str = SubmissionKind.DECLARATIONS) -> Link:
    return Link(f"{day:%d/%m/%Y}", page_of_day(Role.AGENT, day, kind))


def problems_of(receipts: list[Submission]) -> list[Problem]:
    return list(dict.fromkeys(Problem.from_json(problem) for receipt in receipts for problem in receipt.problems))


def _all_days(taken: Taken) -> list[Submission]:
    """In the API, errors in any day are a 400, and it is a 409 if no day was in time."""
    receipts: list[Submission] = taken.result
    if rejected := [receipt for receipt in receipts if receipt.state == Submission.State.REJECTED]:
        taken.view.headers["Location"] = reverse("api:submission", args=[rejected[0].pk])
        raise BadInput(problems_of(rejected))
    if all(receipt.state == Submission.State.LATE for receipt in receipts):
        raise Refused(LATE.format(day=receipts[-1].day, number=receipts[-1].pk))
    return receipts


def _most_pressing(receipts: list[Submission]) -> Submission:
    """The receipt to show first: the one with the errors, or else one with a flag."""
    rejected = [receipt for receipt in receipts if receipt.state == Submission.State.REJECTED]
    causes = [receipt for receipt in rejected if not only_shares_errors(receipt)]
    return [*causes, *rejected, *(receipt for receipt in receipts if receipt.flags), *receipts][0]


SEND_CONTRACTS = Step("contracts", "tomorrow/", AGENT, None, None, send_grid, form=grid_forms.ContractsForm)
SEND_OFFERS = Step("offers", "tomorrow/offers/", AGENT, None, None, send_grid, form=grid_forms.OffersForm)
ADOPT = Step.button(
    "adopt",
    "submissions/<day:day>/declarations/adopt/",
    AGENT,
    adopt,
    back=to_grid,
    then=lambda taken: None if taken.result.state == Submission.State.ACCEPTED else taken.result.get_absolute_url(),
    done=lambda taken: _("You now declare the same.") if taken.result.state == Submission.State.ACCEPTED else "",
    api=Api(
        "day-adopt",
        "Declare one contract as the other party has. The caller's own offers and other contracts stay as they are.",
        serializers.AdoptionSerializer,
        serializers.FullReceiptSerializer,
        201,
        "days/<day:day>/matches/adopt/",
        prepare=with_retry_key,
        shows=lambda taken: accepted(taken.view, taken.result),
        schema={"parameters": [RETRY_KEY]},
    ),
)
REPEAT = Step.button(
    "repeat",
    "submissions/<day:day>/<slug:kind>/repeat/",
    AGENT,
    standing_orders.repeat,
    target=_of_bids,
    back=to_grid,
    done=_("It will repeat every day until you change it."),
    api=Api(
        "day-repeat",
        "Repeat this day's `declarations` or `offers` on every later day, in place of any earlier standing order.",
        answer=serializers.StandingOrderSerializer,
        status=201,
        address="days/<day:day>/submissions/<slug:kind>/repeat/",
    ),
)
STOP = Step.button(
    "stop",
    "standing-orders/<slug:kind>/stop/",
    AGENT,
    standing_orders.stop,
    target=_of_bids,
    back=lambda kind: Link(_("Several days"), reverse("submissions:several-days")),
    done=_("It no longer repeats. What it had filed for a day that is still open is withdrawn."),
    api=Api(
        "standing-order-stop",
        "Stop repeating `declarations` or `offers`, from the first day whose gate is still open.",
        answer=serializers.StandingOrderSerializer,
        status=201,
    ),
)
SEND_FOR_DAYS = Step(
    "several-days",
    "submissions/several-days/",
    SENDERS,
    _("Several days"),
    _("One file for up to 31 days: those in its «date» or «fecha» column, or the same for each day of a range."),
    lambda date_order="", **given: send_for_days(**given),
    form=grid_forms.SeveralDaysForm,
    submit=_("Send"),
    then=lambda taken: _most_pressing(taken.result).get_absolute_url(),
    api=Api(
        "several-days",
        "Send one file for several days. Each day gets a receipt: look at its `state`, as some days may be late.",
        serializers.SeveralDaysSerializer,
        serializers.FullReceiptSerializer,
        201,
        prepare=with_retry_key,
        shows=_all_days,
        many=True,
        schema={"parameters": [RETRY_KEY]},
    ),
)
STEPS = [ADOPT, REPEAT, STOP, SEND_FOR_DAYS]
