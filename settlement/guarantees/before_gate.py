"""The guarantee, beside what an agent is about to send for a day."""

from datetime import date

from django.template.loader import render_to_string

from portal.accounts.models import User
from portal.submissions.guarantees import are_checked
from settlement.guarantees.positions import position_of


def panel(user: User, day: date) -> str | None:
    if not are_checked(day):
        return None
    position = position_of(user.organisation.code, user, day)
    assert position.use
    left = position.use.available_cents - position.use.used_cents
    return render_to_string("guarantees/before_gate.html", {"position": position, "use": position.use, "left": left})
