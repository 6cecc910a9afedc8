from typing import Any

from django import template

from portal.web import display
from settlement.ledger.models import Amount, Amounts

register = template.Library()


@register.filter
def on_account(cents: Any, line: Amount) -> str:
    """An amount on a line's account: to pay or to collect if that is a participant's, and otherwise with its sign."""
    return display.sided(cents) if line.is_participants else display.usd(cents)


@register.filter
def in_all(lines: Amounts) -> str:
    """The total of some lines, in the same way."""
    return display.sided(lines.total()) if lines.are_participants() else display.usd(lines.total())
