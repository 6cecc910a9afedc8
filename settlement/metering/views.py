"""The pages of commercial metering (SIMEC)."""

from functools import cached_property
from typing import Any

import pandas as pd
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.filings.views import PARTIES, docket_parts
from portal.steps.frames import Blank, worded
from portal.steps.records import OfRecord, RecordPage, offered
from portal.steps.step import Step
from portal.web import display
from portal.web.downloads import attachment, table_attachment
from portal.web.language import say
from portal.web.pages import Download, Link
from settlement.metering import corrections, lists, steps
from settlement.metering.calc import tables
from settlement.metering.chart import readings_chart
from settlement.metering.file_flags import is_standing
from settlement.metering.forms import SpanForm
from settlement.metering.hours import hours_of
from settlement.metering.models import Equipment, Failure, Intervention, Point, Upload

CHARTED_HOURS = 62 * 24


class DocketPage(RecordPage):
    roles = PARTIES

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(parts=docket_parts(self.record.docket, self.user), **kwargs)


class PointPage(DocketPage):
    model, home, template_name = Point, lists.HOME, "metering/point.html"

    def steps(self) -> list[Step]:
        return [steps.REQUEST, steps.AUDIT, steps.FAIL, steps.CLASS_ERROR, steps.ADD_EQUIPMENT, steps.AMEND_POINT]

    def _described(self, piece: Equipment) -> dict[str, Any]:
        columns = tables.METER_FACTS if piece.role in tables.METERS else tables.TRANSFORMER_FACTS
        facts = [(say(column.label), display.cell(column, getattr(piece, column.field))) for column in columns]
        changes = offered(self, [steps.AMEND_EQUIPMENT, steps.REMOVE_EQUIPMENT], piece.pk)
        return {"piece": piece, "facts": [fact for fact in facts if fact[1] != display.MISSING], "changes": changes}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            installed=[self._described(piece) for piece in self.record.installed],
            report=self.record.report_on(clock.today()),
            former=self.record.equipment.exclude(removed_at=None),
        )


class OfSpan(OfRecord):
    roles, model = PARTIES, Point

    @cached_property
    def span(self) -> SpanForm:
        return SpanForm(self.request.GET)

    def hours(self) -> pd.DataFrame:
        return hours_of(self.record, **self.span.cleaned_data)


class ReadingsPage(OfSpan, RecordPage):
    template_name = "metering/readings.html"
    lede = _(
        "Energy delivered less received. The official value is the main meter's, else the backup's, else an estimate."
    )

    def back(self) -> Link:
        return Link(self.record.code, self.record.get_absolute_url())

    def actions(self) -> list[Link]:
        return offered(self, [steps.UPLOAD])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not self.span.is_valid():
            return super().get_context_data(form=self.span)
        hours, flags = self.hours(), ["gap", "duplicate", "disagreement"]
        counts = [(tables.HOURS[flag].label, hours[flag].sum()) for flag in flags]
        counts += [(tables.SOURCES[source], (hours["source"] == source).sum()) for source in ("backup", "estimate")]
        noted = hours[hours[flags].any(axis=1) | (hours["source"] != "main")]
        every = "every" in self.request.GET
        return super().get_context_data(
            form=SpanForm(initial=self.span.cleaned_data),
            query="first={first}&last={last}".format(**self.span.cleaned_data),
            counts=counts,
            figure=readings_chart(hours) if 0 < len(hours) <= CHARTED_HOURS else None,
            schema=tables.HOURS,
            every=every,
            hours=worded(tables.HOURS, hours if every else noted),
        )


class HoursFile(OfSpan, Download):
    def get(self, request: HttpRequest, pk: int, extension: str) -> HttpResponse:
        if not self.span.is_valid():
            raise BadRequest
        return table_attachment([(tables.HOURS, self.hours())], f"{tables.HOURS.name}-{self.record.code}", extension)


class UploadPage(RecordPage):
    roles, model, home, template_name = PARTIES, Upload, lists.UPLOADS, "metering/upload.html"

    def actions(self) -> list[Link]:
        original = Link(_("Download the file"), reverse("metering:upload-file", args=[self.record.pk]))
        return [*offered(self, [steps.UPLOAD]), original]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        points = Point.objects.visible_to(self.user).filter(code__in=self.record.summary.get("points", ()))
        upload = self.record
        confirm = reverse("metering:upload-confirm", args=[upload.pk]) if upload.may_confirm(self.user) else ""
        return super().get_context_data(points=points, standing=is_standing(upload), confirm=confirm)


class UploadFile(OfRecord, Download):
    roles, model = PARTIES, Upload

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return attachment(self.record.file.read(), self.record.file.name, uploaded=True)


class InterventionPage(DocketPage):
    model, home, template_name = Intervention, lists.INTERVENTIONS, "metering/intervention.html"

    def steps(self) -> list[Step]:
        turns = {Intervention.State.REQUESTED: [steps.DECIDE], Intervention.State.AUTHORISED: [steps.CONCLUDE]}
        return turns.get(self.record.state, [])


class FailurePage(DocketPage):
    model, home, template_name = Failure, lists.FAILURES, "metering/failure.html"

    @property
    def is_own(self) -> bool:
        """Whether the point is the user's to manage. It is not for a neighbouring OS/OM that a correction involves."""
        return self.user.is_regional or self.user.area == self.record.point.area

    def look_back(self) -> corrections.LookBack | None:
        audit = self.record.audit
        return corrections.look_back(audit) if audit and audit.is_adjustable else None

    def steps(self) -> list[Step]:
        failure = self.record
        possible = (
            (steps.REPAIR, self.is_own and failure.is_open and failure.cause == "unavailable"),
            (steps.CORRECT, failure.audit and failure.audit.is_adjustable),
            (steps.VALUE, failure.is_error),
        )
        return [step for step, applies in possible if applies]


class BlankFile(Blank):
    roles = PARTIES
    schemas = (tables.READINGS, tables.POINTS, tables.EQUIPMENT)
