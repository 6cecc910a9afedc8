"""EOR's day board: what has arrived, and the steps from the gate to publication."""

from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.days.models import MarketDay, Run
from portal.days.pages import ChosenDay, OnDay
from portal.submissions.arrivals import arrivals
from portal.submissions.day_flags import open_flags
from portal.submissions.models import BIDS, GRID, Submission
from portal.web.access import EOR
from portal.web.pages import Page
from settlement.daily.flags import with_details
from settlement.metering.file_flags import doubtful_uploads

STEPS = (_("Receive"), _("Run"), _("Review"), _("Published"))


def stage(day: MarketDay, runs: list[Run]) -> int:
    """How far a day has come towards publication, as a place in `STEPS`. Its runs come newest first."""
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
