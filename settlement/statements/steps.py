"""A month's DTER: EOR closes it, agents and OS/OMs object to its lines, EOR answers and issues the final one."""

from datetime import date
from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.jobs.api import JobSerializer
from portal.jobs.models import Job
from portal.months import last_day
from portal.steps.pages import go_back, to_page
from portal.steps.routes import Api
from portal.steps.step import Step, Taken
from portal.web.access import AGENT, EOR, OSOM
from portal.web.pages import Link
from settlement.ledger.models import Line
from settlement.statements import closing
from settlement.statements import serializers as shapes
from settlement.statements.days import blank_days
from settlement.statements.forms import AnswerForm, IdleForm, ObjectionForm, ReasonsForm
from settlement.statements.models import Objection
from settlement.statements.objections import answer_objection, raise_objection


def month_link(month: date) -> Link:
    return Link(f"DTER {month:%m/%Y}", reverse("statements:month", args=[month]))


def _unsettled_range(month: date) -> dict[str, Any]:
    days = blank_days(month) or [month, last_day(month)]
    return {"first": days[0], "last": days[-1]}


def _with_line(route: Any, given: dict[str, Any]) -> dict[str, Any]:
    """The page's address names the line that is objected to; in the API, the body does."""
    return {"line": get_object_or_404(Line.objects.visible_to(route.user), pk=given.pop("line_id")), **given}


def _kept(taken: Taken) -> list[date]:
    """The days of a declared range that stay unsettled, because they had a market."""
    first, last = taken.values["first"], taken.values["last"]
    return [day for day in closing.unsettled_days(taken.targets[0]) if first <= day <= last]


def _declared(taken: Taken) -> str:
    said = _("Days declared: %(days)s.") % {"days": closing.day_ranges(taken.result)}
    if kept := _kept(taken):
        return f"{said} " + _("These had a market, and stay unsettled: %(days)s.") % {"days": closing.day_ranges(kept)}
    return said


def _closed(taken: Taken) -> Any:
    done = _("The month is closed, and its preliminary statement is open to objections.")
    return "" if isinstance(taken.result, Job) else done


DECLARE_IDLE = Step(
    "idle",
    "statements/<month:month>/idle-days/",
    EOR,
    _("Days with no market"),
    _("For past days with nothing to settle, such as those before Istmo came into use. Settled days are kept."),
    lambda month, **given: closing.declare_idle(month=month, **given),
    form=IdleForm,
    initial=_unsettled_range,
    submit=_("Save"),
    done=_declared,
    back=month_link,
    api=Api(
        "statement-idle-days",
        "Declares that the month's unsettled days in a range had no market.",
        shapes.IdleDaysSerializer,
        shapes.IdleDaysSerializer,
        201,
        shows=lambda taken: {**taken.values, "days": taken.result, "days_with_a_market": _kept(taken)},
    ),
)
CLOSE = Step(
    "close",
    "statements/<month:month>/close/",
    EOR,
    _("Close the month"),
    _("A closed month cannot be reopened. What is supplied later enters the next one, as an adjustment."),
    closing.close_or_start,
    form=ReasonsForm,
    done=_closed,
    back=month_link,
    then=lambda taken: taken.result.get_absolute_url() if isinstance(taken.result, Job) else None,
    api=Api(body=shapes.ClosingSerializer, answer=shapes.StatementSerializer, status=201, any_body=True),
)
START_CLOSING = Step(
    "start-closing",
    "",
    EOR,
    None,
    None,
    closing.start_closing,
    api=Api(
        "statement-closing-job",
        "Closes the month in the background. The job shows its progress.",
        shapes.ClosingSerializer,
        JobSerializer,
        202,
        "statements/<month:month>/closing/job/",
    ),
)
OBJECT = Step(
    "object",
    "statements/lines/<id:pk>/object/",
    AGENT | OSOM,
    _("Object to a line"),
    None,
    lambda line, **given: raise_objection(line=line, **given),
    target=Line,
    form=ObjectionForm,
    submit=_("Send the objection"),
    done=_("EOR has received your objection."),
    back=lambda line: None,
    api=Api(body=shapes.ObjectionSerializer, answer=shapes.ObjectionSerializer, status=201, prepare=_with_line),
)
ANSWER = Step(
    "objection",
    "statements/objections/<id:pk>/",
    EOR,
    None,
    None,
    answer_objection,
    target=Objection,
    form=AnswerForm,
    submit=_("Send the answer"),
    done=_("The objection is answered."),
    back=to_page(_("Objections"), "statements:objections"),
    api=Api(
        "objection-answer",
        "Upholds or rejects an objection. A correction enters the final statement.",
        shapes.ObjectionAnswerSerializer,
        shapes.ObjectionSerializer,
        address="objections/<id:pk>/answer/",
    ),
)
ISSUE_FINAL = Step.button(
    "issue",
    "statements/<month:month>/issue/",
    EOR,
    closing.issue_final,
    done=_("The final statement is issued."),
    back=month_link,
    then=go_back,
    api=Api(
        "statement-final",
        "Issues the final statement, once every objection is answered.",
        answer=shapes.StatementSerializer,
        status=201,
        address="statements/<month:month>/final/",
    ),
)
STEPS = [DECLARE_IDLE, CLOSE, START_CLOSING, OBJECT, ANSWER, ISSUE_FINAL]
