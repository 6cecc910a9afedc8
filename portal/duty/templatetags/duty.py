from datetime import date

from django import template
from django.utils.html import format_html_join

from portal.duty import extensions
from portal.web.language import say

register = template.Library()


@register.simple_tag(takes_context=True)
def gate_extensions(context: template.Context) -> str:
    """An extended gate and its reason: on every page while it runs, and afterwards on the pages of its day."""
    frame = context.get("around")
    if not frame:  # An error page, which may be about the database.
        return ""
    day = getattr(context.get("view"), "day", None) if frame["picker"] else None
    shown = extensions.in_force(day if isinstance(day, date) else None)
    return format_html_join("", '<p class="note warn">{}</p>', ([say(extensions.announcement(e))] for e in shown))
