"""The pages of the checks of allocations."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.allocation_checks import steps
from auctions.allocation_checks.models import AllocationCheck
from auctions.rights.calc.results import ALLOCATIONS, VERIFICATION
from portal.steps.pages import StepPage
from portal.tables.write import template
from portal.text import Text
from portal.web.access import SIGNED_IN
from portal.web.downloads import attachment, table_attachment
from portal.web.language import language, say, say_later
from portal.web.pages import Download, Guarded, Link, ListPage, Page
from portal.web.templatetags.istmo import badge

_VERDICTS = {True: (Text("They pass", "Cumplen"), "good"), False: (Text("They fail", "No cumplen"), "bad")}
_STATUS = {
    "violated": Text("Exceeded", "Excedido"),
    "inherited": Text("Already exceeded", "Ya excedido"),
    "ok": Text("Within", "Cumple"),
}
"""The worst first."""
_LEDE = Text(
    "Run the complementary verification on rights that were allocated elsewhere, or edited. Only your organisation "
    "sees these checks.",
    "Aplique la verificación complementaria a derechos asignados fuera del portal, o modificados. Solo su organización "
    "ve estas verificaciones.",
)


def verdict(check: AllocationCheck) -> str:
    if check.passes is None:
        return badge(check.job.get_state_display(), "info" if check.job.is_active else "bad") if check.job else ""
    label, tone = _VERDICTS[check.passes]
    return badge(say(label), tone)


class AllocationCheckTable(tables.Table):
    name = tables.Column(
        say_later(steps.ALLOCATIONS), accessor="allocations__name", linkify=lambda record: record.get_absolute_url()
    )
    call = tables.Column(say_later(steps.CALL), accessor="call__code")
    outcome = tables.Column(_("Outcome"), empty_values=(), orderable=False)
    created_at = tables.DateTimeColumn()

    def render_outcome(self, record: AllocationCheck) -> str:
        return verdict(record)


class AllocationCheckList(ListPage):
    roles = SIGNED_IN
    model = AllocationCheck
    table_class = AllocationCheckTable
    title, lede = say_later(steps.TITLE), say_later(_LEDE)

    def actions(self) -> list[Link]:
        return [Link(say(steps.CHECK.title), reverse("allocation_checks:new"), True)]


class NewAllocationCheck(StepPage):
    step = steps.CHECK

    def actions(self) -> list[Link]:
        return [Link(_("Template"), reverse("allocation_checks:template", args=["xlsx"]))]


class AllocationsTemplate(Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, extension: Any) -> HttpResponse:
        return attachment(template(ALLOCATIONS, language(), form=extension), f"allocations.{extension}")


class OfAllocationCheck(Guarded):
    roles = SIGNED_IN

    @cached_property
    def check(self) -> AllocationCheck:
        return get_object_or_404(AllocationCheck.objects.visible_to(self.user), pk=self.kwargs["pk"])


class AllocationCheckPage(OfAllocationCheck, Page):
    template_name = "allocation_checks/check.html"

    @property
    def title(self) -> str:
        return self.check.allocations.name

    def back(self) -> Link:
        return Link(say(steps.TITLE), reverse("allocation_checks:list"))

    def actions(self) -> list[Link]:
        forms = (("Excel", "xlsx"), ("CSV", "csv")) if self.check.verification_id else ()
        files = [Link(label, reverse("allocation_checks:flows", args=[self.check.pk, form])) for label, form in forms]
        return [*files, Link(say(steps.CHECK.title), reverse("allocation_checks:new"))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        flows = self.check.flows().sort_values("status", key=lambda s: s.map(list(_STATUS).index), kind="stable")
        return super().get_context_data(
            check=self.check,
            job=self.check.job,
            verdict=verdict(self.check),
            schema=VERIFICATION,
            flows=flows.assign(status=flows["status"].map({code: say(text) for code, text in _STATUS.items()})),
            files=self.check.case_files.order_by("name"),
        )


class VerificationFile(OfAllocationCheck, Download):
    def get(self, request: HttpRequest, pk: int, extension: str) -> HttpResponse:
        if not self.check.verification_id:
            raise Http404
        return table_attachment([(VERIFICATION, self.check.flows())], VERIFICATION.name, extension)
