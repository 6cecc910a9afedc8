"""The list of calls, and what one announces."""

from datetime import date
from typing import Any

import django_tables2 as tables
import pandas as pd
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.rights import calls
from auctions.rights.calc import inputs
from auctions.rights.calc.borders import on_offer
from auctions.rights.calc.capacities import study_month
from auctions.rights.calc.case import rows_of
from auctions.rights.calc.results import BORDER_SUMMARY
from auctions.rights.forms import PathForm
from auctions.rights.models import Call
from auctions.rights.reasons import route_name
from auctions.rights.stages import stage_of
from auctions.rights.views.base import STAGES, OfCall, Tab
from portal.accounts.models import Role
from portal.problems import BadInput, Refused
from portal.web.access import ANYONE, role_of
from portal.web.downloads import table_attachment
from portal.web.pages import Download, Link, ListPage, Page
from portal.web.templatetags.istmo import badge

ANNOUNCED = (
    inputs.CAPACITIES,
    inputs.AREA_LIMITS,
    inputs.EXISTING_RIGHTS,
    inputs.PROJECTED_PRICES,
    inputs.DISCARDED_PERIODS,
)
SOURCES = (inputs.STUDIES, inputs.MONTHLY_PRICES)


class CallTable(tables.Table):
    code = tables.Column(linkify=True)
    first_month = tables.DateColumn("m/Y")

    class Meta:
        model = Call
        fields = ("code", "state", "kind", "first_month", "closes_at")

    def render_state(self, record: Call) -> str:
        return badge(*STAGES[stage_of(record)])


class CallList(ListPage):
    roles = ANYONE
    title = _("Auctions")
    lede = _("Calls for transmission rights: what is on offer, and who won it at what price.")
    empty = _("There has been no call yet.")
    model = Call
    table_class = CallTable

    def actions(self) -> list[Link]:
        return [Link(_("New call"), reverse("calls:new"), True)] if role_of(self.request.user) == Role.EOR else []


def by_border(summary: pd.DataFrame) -> list[dict[str, Any]]:
    """Each border and direction, with its months."""
    found: dict[tuple[str, str], list[Any]] = {}
    for row in rows_of(summary):
        found.setdefault((row.border, row.direction), []).append(row)
    return [{"key": "-".join(key), "name": route_name(*key), "months": months} for key, months in found.items()]


class CallPage(Tab, Page):
    """A call's terms and the capacity that it offers. For a draft, what announcing it now would publish."""

    roles = ANYONE
    tab = "call"
    template_name = "calls/call.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        call, shown = self.call, self._shown()
        studies = call.given(inputs.STUDIES)
        used: list[date | None] = [study_month(studies, month) for month in call.calendar]
        return super().get_context_data(
            call=call,
            schemas={schema.name: schema for schema in ANNOUNCED},
            downloads=[*ANNOUNCED, *SOURCES],
            studies=used if any(used) else [],
            form=PathForm(call=call),
            **shown,
        )

    def _shown(self) -> dict[str, Any]:
        call, warnings = self.call, self.call.warnings
        if call.state != Call.State.DRAFT:
            offer, frames = (
                call.announced(BORDER_SUMMARY),
                {schema.name: call.announced(schema) for schema in ANNOUNCED},
            )
        else:
            try:
                case, warnings = calls.preview(call)
            except BadInput as error:
                return {"problems": error.problems}
            except Refused as error:
                return {"obstacle": error.reason}
            offer, frames = on_offer(case), {schema.name: getattr(case, schema.name) for schema in ANNOUNCED}
        return {"borders": by_border(offer), "tables": frames, "warnings": warnings}


class AnnouncedTable(OfCall, Download):
    roles = ANYONE

    def get(self, request: HttpRequest, table: str, extension: str, **kwargs: Any) -> HttpResponse:
        for schema in (*ANNOUNCED, *SOURCES):
            if schema.name == table:
                frame = self.call.given(schema) if schema in SOURCES else self.call.announced(schema)
                return table_attachment([(schema, frame)], f"{self.call.code}-{table}", extension)
        raise Http404
