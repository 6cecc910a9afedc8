"""EOR's day: close or reopen the gate, run the predispatch or a redispatch, and publish it."""

from datetime import date, timedelta
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.days import gate
from portal.days.models import Run
from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.web.access import EOR
from portal.web.pages import Link
from settlement.daily import forms
from settlement.daily.jobs import start_range, start_run
from settlement.daily.publication import publish
from settlement.daily.serializers import (
    MarketDaySerializer,
    PublishRunSerializer,
    ReopenSerializer,
    ReviewedRunSerializer,
    RunRangeSerializer,
    RunSerializer,
    StartRunSerializer,
)


def to_board(day: date) -> Link:
    return Link(_("Day board"), reverse("runs:board", args=[day]))


def _reopening(day: date) -> dict[str, Any]:
    """An hour more, with the offers fixed if anybody could have read them."""
    until = clock.now() + timedelta(hours=1)
    return {"until": until, "offers_may_change": gate.exposure(day, until) is None}


CLOSE = Step.button(
    "close",
    "board/<day:day>/close/",
    EOR,
    gate.close,
    done=_("The gate is closed."),
    back=to_board,
    api=Api("day-close", "Close the gate now.", answer=MarketDaySerializer, address="days/<day:day>/close/"),
)
REOPEN = Step(
    "reopen",
    "board/<day:day>/reopen/",
    EOR,
    _("Reopen the gate"),
    _("Every agent and OS/OM is told, and can send files again until the new time."),
    gate.reopen,
    form=forms.ReopenForm,
    initial=_reopening,
    done=_("The gate is open again."),
    back=to_board,
    api=Api(
        "day-reopen",
        "Take files again until a new time.",
        ReopenSerializer,
        MarketDaySerializer,
        address="days/<day:day>/reopen/",
    ),
)
START = Step.button(
    "start",
    "board/<day:day>/run/",
    EOR,
    start_run,
    back=to_board,
    api=Api(
        "day-run",
        "Start the run of a closed day, or the redispatch of a published one. Follow it at its run or its job.",
        StartRunSerializer,
        RunSerializer,
        202,
        "days/<day:day>/runs/",
    ),
)
REDISPATCH = Step(
    "redispatch",
    "board/<day:day>/redispatch/",
    START.roles,
    _("Redispatch"),
    _("The marked periods are cleared again on the files that now count. You review it before it is published."),
    START.perform,
    form=forms.RedispatchForm,
    submit=_("Run the redispatch"),
    back=to_board,
)
START_RANGE = Step(
    "range",
    "runs/range/",
    EOR,
    _("Run a range of days"),
    _("Each closed day that is not yet published gets a run of its own, to be reviewed and published."),
    start_range,
    form=forms.RangeForm,
    back=to_page(_("Runs"), "runs:list"),
    api=Api(
        "run-range",
        "Start a run for each closed, unpublished day of a range.",
        RunRangeSerializer,
        RunRangeSerializer,
        202,
        shows=lambda taken: {"runs": taken.result},
    ),
)
PUBLISH = Step.button(
    "publish",
    "runs/<id:pk>/publish/",
    EOR,
    publish,
    target=Run,
    done=_("The run is published."),
    api=Api(
        "run-publish",
        "Publish a run: 409 if it has an open flag and no reason is given. Doing so again changes nothing.",
        PublishRunSerializer,
        ReviewedRunSerializer,
        any_body=True,
    ),
)
STEPS = [CLOSE, REOPEN, START, REDISPATCH, START_RANGE, PUBLISH]
