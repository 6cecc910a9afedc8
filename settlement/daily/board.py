"""EOR's day board: what has arrived, and the steps from the gate to publication."""

from datetime import date, timedelta
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.days import gate
from portal.days.models import MarketDay, Run
from portal.days.pages import ChosenDay, OnDay
from portal.submissions.arrivals import arrivals
from portal.submissions.day_flags import open_flags
from portal.submissions.models import BIDS, GRID, Submission
from portal.web.access import EOR
from portal.web.pages import Action, FormPage, Link, Page
from settlement.daily import forms
from settlement.daily.flags import with_details
from settlement.daily.jobs import start_range, start_run
from settlement.metering.file_flags import doubtful_uploads

STEPS = (_("Receive"), _("Run"), _("Review"), _("Published"))


def stage(day: MarketDay, runs: list[Run]) -> int:
    """The place in `STEPS`, given the day's runs with the newest first."""
    if day.is_open:
        return 0
    return 1 if not runs or runs[0].state == Run.State.SOLVING else 2 if runs[0].state == Run.State.SOLVED else 3


class NextBoard(ChosenDay):
    roles = EOR
    route = "runs:board"

    def default_day(self) -> date:
        return clock.today() + timedelta(days=1)


class Board(OnDay, Page):
    roles = EOR
    template_name = "runs/board.html"

    @property
    def title(self) -> str:
        return _("Day board: %(day)s") % {"day": f"{self.day:%d/%m/%Y}"}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        day, runs = MarketDay.of(self.day), list(Run.objects.filter(date=self.day).select_related("job", "created_by"))
        arrived = arrivals(self.day)
        return super().get_context_data(
            gate=day,
            runs=runs,
            published=any(run.is_current for run in runs),
            steps=STEPS,
            stage=stage(day, runs),
            groups=[(_("Operators"), GRID, arrived.operators), (_("Agents"), BIDS, arrived.agents)],
            owing=sum(bool(sender.missing) for sender in arrived.senders),
            flags=with_details(open_flags(self.day), self.user),
            readings=doubtful_uploads(self.user),
            matched=sum(pair.state == "matched" for pair in arrived.matches),
            matches=[pair for pair in arrived.matches if pair.is_unmatched],
            turned_down=Submission.objects.filter(day=self.day).exclude(state=Submission.State.ACCEPTED).count(),
        )


class OnBoard(OnDay):
    roles = EOR

    def back(self) -> Link:
        return Link(_("Day board"), reverse("runs:board", args=[self.day]))


class Close(OnBoard, Action):
    done = _("The gate is closed.")

    def perform(self) -> None:
        gate.close(self.day, self.user)


class Start(OnBoard, Action):
    def perform(self) -> str:
        return start_run(self.day, self.user).get_absolute_url()


class Reopen(OnBoard, FormPage):
    title = submit = _("Reopen the gate")
    lede = _("Every agent and OS/OM is told, and can send files again until the new time.")
    form_class = forms.ReopenForm
    done = _("The gate is open again.")

    def get_initial(self) -> dict[str, Any]:
        return {"until": clock.now() + timedelta(hours=1)}

    def perform(self, form: Any) -> str:
        gate.reopen(self.day, user=self.user, **form.cleaned_data)
        return self.back().url


class Redispatch(OnBoard, FormPage):
    title = _("Redispatch")
    lede = _("The marked periods are cleared again on the files that now count. You review it before it is published.")
    form_class = forms.RedispatchForm
    submit = _("Run the redispatch")

    def perform(self, form: Any) -> str:
        return start_run(self.day, self.user, **form.cleaned_data).get_absolute_url()


class StartRange(FormPage):
    roles = EOR
    title = submit = _("Run a range of days")
    lede = _("Each closed day that is not yet published gets a run of its own, to be reviewed and published.")
    form_class = forms.RangeForm

    def back(self) -> Link:
        return Link(_("Runs"), reverse("runs:list"))

    def perform(self, form: Any) -> str:
        start_range(user=self.user, **form.cleaned_data)
        return self.back().url
