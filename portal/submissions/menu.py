from datetime import timedelta
from typing import Any

from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role, User
from portal.days.models import MarketDay, next_open_day
from portal.registry.models import agents_of
from portal.submissions import current_files, tomorrow
from portal.submissions.arrivals import arrivals
from portal.submissions.desk import open_contracts
from portal.submissions.intake import only_shares_errors
from portal.submissions.models import BIDS, Submission
from portal.submissions.notices import page_of_day
from portal.submissions.receipts import counts
from portal.submissions.retired import left_out
from portal.web.desk import Shortcut
from portal.web.language import say
from portal.web.navigation import MenuEntry, Pending

MENU = [
    MenuEntry("market", _("Contracts"), "submissions:contracts", 10, dated=True),
    MenuEntry("market", _("Offers"), "submissions:offers", 12, dated=True),
    MenuEntry("market", _("Several days"), "submissions:several-days", 35, dated=True),
    MenuEntry("market", _("Send files"), "submissions:next", 30, dated=True),
    MenuEntry("market", _("Receipts"), "submissions:receipts", 40, dated=True),
]
PANEL_ORDER = 20

_FLAGS_STAY = timedelta(days=31)


def pending(user: User) -> list[Pending]:
    return [*_flagged(user), *_failed(user), *_owed(user)]


def shortcuts(user: User) -> list[Shortcut]:
    """For each kind of bid that an agent had on the day before, its grid with those figures, ready to send."""
    if user.role != Role.AGENT:
        return []
    day = next_open_day()
    before = day - timedelta(days=1)
    days = {"day": f"{day:%d/%m/%Y}", "before": f"{before:%d/%m/%Y}"}
    if before == clock.today():
        labels = str(_("Declare tomorrow as today")), str(_("Offer tomorrow as today"))
    else:
        labels = _("Declare %(day)s as %(before)s") % days, _("Offer %(day)s as %(before)s") % days
    return [
        Shortcut(label, f"{page_of_day(user.role, day, kind)}&copy={before}", _("Check the grid, and send it"), order)
        for kind, label, order in zip(BIDS, labels, (20, 30), strict=True)
        if current_files.counted_for(before, kind, user)
    ]


def panel(request: Any) -> str | None:
    return tomorrow.desk_panel(request.user) if request.user.role == Role.AGENT else None


def _failed(user: User) -> list[Pending]:
    """The user's corrections that were rejected, for days that still take another."""
    rejected = Submission.objects.filter(organisation=user.organisation, state=Submission.State.REJECTED)
    label = _("Your last file for %(day)s has errors, and does not count: %(what)s")
    return [
        Pending(
            label % {"what": file.get_kind_display(), "day": f"{day:%d/%m/%Y}"},
            page_of_day(user.role, day, kind),
            gate.closes_at,
        )
        for day, kind in sorted(set(rejected.filter(day__gt=clock.today()).values_list("day", "kind")))
        if (gate := MarketDay.of(day)).is_open
        and (file := current_files.failed_correction(day, kind, user))
        and not only_shares_errors(file)
    ]


def _flagged(user: User) -> list[Pending]:
    """The user's own files that are in doubt, or that lost rows to a change in a registry."""
    sent = Submission.objects.filter(organisation=user.organisation, state=Submission.State.ACCEPTED)
    sent = sent.defer("problems", "warnings", "summary")
    doubtful = sent.filter(day__gte=clock.today() - _FLAGS_STAY, confirmed_at=None).exclude(flags=[])
    labels = [(file, _("Confirm or replace the doubtful figures for %(day)s: %(what)s")) for file in doubtful]
    coming = list(sent.filter(day__gt=clock.today()))
    for day in {file.day for file in coming}:
        lost = dict(left_out(day, [file for file in coming if file.day == day]))
        labels += [
            (file, _("A registry changed, and some rows for %(day)s no longer count: %(what)s")) for file in lost
        ]
    return [
        Pending(
            label % {"what": file.get_kind_display(), "day": f"{file.day:%d/%m/%Y}"},
            file.get_absolute_url(),
            MarketDay.of(file.day).closes_at,
        )
        for file, label in labels
        if counts(file)
    ]


def _owed(user: User) -> list[Pending]:
    if user.role not in (Role.AGENT, Role.OSOM):
        return []
    day = next_open_day()
    url, gate, values = page_of_day(user.role, day), MarketDay.of(day).closes_at, {"day": f"{day:%d/%m/%Y}"}
    owed = [kind for s in arrivals(day).senders if s.organisation == user.organisation for kind in s.missing]
    unsent = [
        Pending(
            _("Send for %(day)s: %(what)s") % (values | {"what": kind.label}), page_of_day(user.role, day, kind), gate
        )
        for kind in owed
    ]
    return unsent + [Pending(say(label), url, gate) for label in open_contracts(day, agents_of(user))]
