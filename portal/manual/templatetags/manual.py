from typing import Any

from django import template

from portal.manual.guides import INDEX, address
from portal.manual.routes import section_for
from portal.web.access import role_of

register = template.Library()


@register.simple_tag(takes_context=True)
def help_address(context: Any) -> str:
    """The address of this page's section of the manual, for this reader. An address that is no page gets the index."""
    request = context["request"]
    match = request.resolver_match
    section = match and section_for(match.view_name, role_of(request.user), match.kwargs.get("table", ""))
    return address(section or INDEX)
