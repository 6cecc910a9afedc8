"""What an agent should know of a day before its gate: what stands, what failed, its guarantee and the outages."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import Q
from django.template.loader import render_to_string

from portal.accounts.models import User
from portal.days.models import next_open_day
from portal.days.signals import building_case
from portal.discovery import app_modules
from portal.registry.models import Contract, MeteringPoint, Right
from portal.submissions import current_files, standing_orders
from portal.submissions.file_flags import standing_offers
from portal.submissions.models import BIDS, StandingOrder, Submission, SubmissionKind
from portal.tables.case import DayCase
from portal.tables.day import OUTAGES

OUTAGE_DAYS = 14


class FiledBids(NamedTuple):
    """An agent's bids of one kind for a day."""

    kind: SubmissionKind
    counting: list[Submission]
    failed: Submission | None
    """A later file of its own that does not count."""
    order: StandingOrder | None

    @property
    def awaits_order(self) -> bool:
        """Whether the standing order will be filed for the day, and has not been yet."""
        return (
            bool(self.order)
            and all(file.contract for file in self.counting)
            and not (self.failed and self.failed.order_id)
        )


def filed(user: User, day: date, kind: SubmissionKind) -> FiledBids:
    files = Submission.objects.filter(pk__in=current_files.counted_for(day, kind, user)).order_by("contract")
    counting = list(files.select_related("organisation", "original"))
    failed = current_files.failed_correction(day, kind, user)
    return FiledBids(kind, counting, failed, standing_orders.order_for(user, day, kind))


def nodes_of(agent: str, day: date) -> set[str]:
    """Where an agent meters or offers, and both ends of its contracts and rights."""
    ends = ("injection_node", "withdrawal_node")
    paths = [
        *Contract.objects.on(day).filter(Q(seller=agent) | Q(buyer=agent)).values_list(*ends),
        *Right.objects.on(day).filter(holder=agent).values_list(*ends),
        *([said.terms[end] for end in ends] for said in current_files.counted_declarations(day, [agent])),
    ]
    metered = MeteringPoint.objects.on(day).filter(agent=agent).values_list("node", flat=True)
    return {*metered, *standing_offers(day, [agent])["node"], *(node for path in paths for node in path)}


def outages_near(agent: str, first: date) -> list[dict[str, Any]]:
    """The rows of `OUTAGES` at an agent's nodes, from a day on: approved maintenance, and what operators have filed.

    Each has the `first_day` and the `last_day` of a run of days on which it is the same.
    """
    nodes, days = list(nodes_of(agent, first)), [first + timedelta(ahead) for ahead in range(OUTAGE_DAYS)]
    sent = set(Submission.objects.filter(kind=SubmissionKind.OUTAGES, day__in=days).values_list("day", flat=True))
    found: list[dict[str, Any]] = []
    latest: dict[str, dict[str, Any]] = {}
    for day in days:
        added: list[Any] = [answer or {} for _, answer in building_case.send(DayCase, day=day)]
        frames = [more[OUTAGES.name] for more in added if OUTAGES.name in more]
        frames += [file.frame() for file in (current_files.last_files(day, "outages") if day in sent else ())]
        for frame in filter(len, frames):
            near = frame[frame["from_node"].isin(nodes) | frame["to_node"].isin(nodes)]
            for row in near[OUTAGES.fields].to_dict("records"):
                if (same := latest.get(repr(row))) and (day - same["last_day"]).days <= 1:
                    same["last_day"] = day
                else:
                    latest[repr(row)] = row | {"first_day": day, "last_day": day}
                    found.append(latest[repr(row)])
    return found


def panels(user: User, day: date) -> list[str]:
    """Each app's `before_gate.panel(user, day)`, as HTML, and then the outages."""
    context = {"outages": outages_near(user.organisation.code, day), "days": OUTAGE_DAYS}
    others = [module.panel(user, day) for module in app_modules("before_gate")]
    return [*filter(None, others), render_to_string("submissions/outages_near.html", context)]


def desk_panel(user: User) -> str:
    """The next open day on an agent's desk."""
    day = next_open_day()
    pairs = current_files.matches(day, [user.organisation.code])
    context = {
        "day": day,
        "kinds": [filed(user, day, kind) for kind in BIDS],
        "contracts": len(pairs),
        "matched": sum(pair.state == "matched" for pair in pairs),
        "unmatched": sum(pair.is_unmatched for pair in pairs),
        "panels": panels(user, day),
    }
    return render_to_string("submissions/desk_panel.html", context)
