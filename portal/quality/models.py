from functools import cached_property
from typing import Any, Self

import pandas as pd
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role, User
from portal.jobs.models import StoredFile
from portal.quality.calc import schemes, tables
from portal.quality.calc.records import RECORDS
from portal.steps.frames import choices
from portal.tables.read import read_table
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.forms import AREA_CHOICES

SHEDDING = "shedding"
KINDS = {name: schema.title for name, schema in RECORDS.items()} | {
    SHEDDING: Text("Load shedding", "Desconexión de carga")
}
KINDS |= {kind: criterion.record.title for kind, criterion in schemes.CRITERIA.items()}


def kind_choices() -> list[tuple[str, Any]]:
    return choices(KINDS)


def _file(**options: Any) -> Any:
    return models.ForeignKey(StoredFile, models.PROTECT, related_name="+", **options)


class Assessments(models.QuerySet["Assessment"]):
    def visible_to(self, user: User) -> Self:
        rows = self if user.is_regional else self.filter(area=user.area) if user.role == Role.OSOM else self.none()
        return rows.select_related("user")

    def in_force(self, kind: str, area: str) -> "Assessment | None":
        """The assessment of an area's present scheme of one kind, which is the last that it uploaded."""
        return self.filter(kind=kind, area=area).order_by("pk").last()


class Assessment(models.Model):
    """A record as it was judged. It never changes: a corrected record is another assessment."""

    kind = models.CharField(_("Criterion"), max_length=20, choices=kind_choices)
    area = models.CharField(_("Area"), max_length=3, choices=AREA_CHOICES)
    subject = models.CharField(_("Subject"), max_length=255)
    """The file's name, or the disturbance's number."""
    source_url = models.CharField(max_length=200, blank=True)
    """The disturbance's page."""
    original = _file(null=True)
    findings_file = _file()
    samples_file = _file(null=True)
    record_file = _file(null=True)
    """A scheme, or its events, as they were read."""
    scheme = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    """For events: the scheme that they were judged against."""
    first_day = models.DateField(_("From"), null=True)
    last_day = models.DateField(_("To"), null=True)
    breaches = models.PositiveIntegerField(_("Breaches"))
    demand_kw = models.BigIntegerField(null=True)
    lowest_hz = models.FloatField(null=True)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(_("Uploaded"), default=clock.now)

    objects = Assessments.as_manager()

    class Meta:
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return reverse("quality:assessment", args=[self.pk])

    @property
    def findings_schema(self) -> Schema:
        if self.kind in schemes.CRITERIA:
            return schemes.CRITERIA[self.kind].findings
        return {"generators": tables.UNIT_FINDINGS, SHEDDING: tables.STAGE_FINDINGS}.get(self.kind, tables.EXCURSIONS)

    @cached_property
    def findings(self) -> pd.DataFrame:
        return read_table(self.findings_schema, self.findings_file.read())

    @property
    def record_schema(self) -> Schema | None:
        return schemes.CRITERIA[self.kind].record if self.record_file_id else None

    @cached_property
    def record(self) -> pd.DataFrame:
        assert self.record_schema and self.record_file
        return read_table(self.record_schema, self.record_file.read())

    @cached_property
    def samples(self) -> pd.DataFrame:
        return read_table(tables.SAMPLES, self.samples_file.read()) if self.samples_file else tables.SAMPLES.frame()
