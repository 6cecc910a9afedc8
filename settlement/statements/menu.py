from collections.abc import Iterator
from typing import Any

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role, User
from portal.months import last_day
from portal.web.navigation import MenuEntry, Pending
from portal.web.pages import Link
from settlement.carn.monthly_bills import bills_of, demand_of, lacking_demand
from settlement.ledger.models import Line
from settlement.statements.closing import next_to_close
from settlement.statements.models import Statement
from settlement.statements.objections import reviewing
from settlement.statements.parts import Part
from settlement.statements.pdf import net_label
from settlement.statements.sections import net_cents

MENU = [
    MenuEntry("money", _("Monthly statements (DTER)"), "statements:months", 10),
    MenuEntry("money", _("Daily reports"), "statements:daily", 25),
]


def pending(user: User) -> Iterator[Pending]:
    if review := Statement.objects.under_review():
        yield from _reviewing(review, user)
    if user.role in (Role.EOR, Role.OSOM) and (month := next_to_close()) and last_day(month) < clock.today():
        when = {"month": f"{month:%m/%Y}"}
        if user.role == Role.EOR and not review:
            yield Pending(gettext("Close %(month)s") % when, reverse("statements:month", args=[month]))
        if user.area in lacking_demand(bills_of(month), demand_of(month)):
            yield Pending(gettext("Upload the national demand of %(month)s") % when, reverse("carn:demand"))


def _reviewing(review: Statement, user: User) -> Iterator[Pending]:
    when = {"month": f"{review.month:%m/%Y}"}
    if user.role == Role.EOR and review.objections.unanswered().exists():
        url = f"{reverse('statements:objections')}?state=open"
        yield Pending(gettext("Answer the objections to the DTER of %(month)s") % when, url)
    elif user.role == Role.EOR:
        yield Pending(gettext("Issue the final DTER of %(month)s") % when, review.get_absolute_url())
    elif user.role != Role.CRIE:
        yield Pending(gettext("Review the preliminary DTER of %(month)s") % when, review.get_absolute_url())


def panel(request: Any) -> str | None:
    statement = None if request.user.is_regional else Statement.objects.first()
    if not (part := statement and Part.for_reader(statement, request.user)):
        return None
    net = net_cents(part)
    return render_to_string("statements/panel.html", {"part": part, "net": abs(net), "net_label": net_label(net)})


def line_actions(line: Line, user: User) -> list[Link]:
    """What the ledger's page of a line offers."""
    if user.is_regional or not reviewing(line):
        return []
    return [Link(_("Object to this line"), reverse("statements:object", args=[line.pk]))]
