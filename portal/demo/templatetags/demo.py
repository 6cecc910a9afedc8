"""The progress bar of the demo's history."""

from typing import Any

from django import template

from portal.demo.views import TEMPLATE, progress_context

register = template.Library()


@register.inclusion_tag(TEMPLATE)
def history_progress() -> dict[str, Any]:
    return progress_context()
