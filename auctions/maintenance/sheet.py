"""The SOLMANT form, box by box as annex C orders it, for its page and its PDF."""

from datetime import datetime
from typing import Any

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from auctions.maintenance.models import Request
from portal.market import MARKET_TIME
from portal.web.display import MISSING

TITLE = _("Maintenance request for interconnection equipment (SOLMANT)")
LINES = _("Lines of the network")
CHOICES = {
    "disconnects": (_("Disconnection"), {True: _("With disconnection"), False: _("Without disconnection")}),
    "is_scheduled": (_("Scheduling"), {True: _("Scheduled work"), False: _("Unscheduled work")}),
    "is_daily": (_("Repetition"), {False: _("Continuous"), True: _("Daily, between the same hours")}),
}
"""The boxes that are ticked one way or the other, each with its label."""

_BOXES = (
    *("code", "area", "cancels", "disconnects", "is_scheduled", "equipment", "elements", "place", "starts_at"),
    *("ends_at", "restoration_hours", "is_daily", "description", "urgency", "applicant", "company", "requested_at"),
    *("approved_by", "manoeuvres", "remarks", "conditions", "answer"),
)


def boxes(request: Request) -> list[tuple[str, str]]:
    found = (_box(request, name) for name in (*_BOXES, *(("cancelled_at",) if request.cancelled_at else ())))
    return [(str(label), MISSING if value in (None, "") else str(value)) for label, value in found]


def _box(request: Request, name: str) -> tuple[Any, Any]:
    value = getattr(request, name)
    if name in CHOICES:
        return CHOICES[name][0], CHOICES[name][1][value]
    if name == "cancels":
        return _("What is requested"), _("Cancellation of %s") % value.code if value else _("Execution")
    if name == "elements":
        return LINES, "\n".join(map(str, value))
    if name == "area":
        return "OS/OM", request.get_area_display()
    if isinstance(value, datetime):
        value = f"{value.astimezone(MARKET_TIME):%d/%m/%Y %H:%M}"
    return getattr(Request, name).field.verbose_name, value


def to_pdf(request: Request) -> bytes:
    from portal import pdf

    rows = boxes(request)
    table = pdf.table([str(_("State")), request.get_state_display()], rows, [False, False])
    footer = [
        request.code,
        "UTC-6",
        str(_("Demonstration: every agent, offer and amount here is invented.")) * settings.DEMO,
    ]
    story = [pdf.paragraph(request.code or "SOLMANT", pdf.TITLE), pdf.paragraph(str(TITLE)), table]
    return pdf.build(story, str(request), " · ".join(filter(None, footer)))
