"""A disturbance, the draft of its report, and the versions that were sent."""

from datetime import datetime
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import User
from portal.disturbances.calc.content import Content
from portal.disturbances.calc.sections import FINAL, KINDS, NOTICE
from portal.filings.dockets import AUTHOR
from portal.filings.matters import Matter
from portal.filings.models import OfParty
from portal.market import MARKET_TIME
from portal.text import Text


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    NOTIFIED = "notified", _("First notice sent")
    PROVISIONAL = "provisional", _("Provisional report sent")
    FINAL = "final", _("Under EOR's review")
    RETURNED = "returned", _("Returned for correction")
    PUBLISHED = "published", _("Published")
    DISCARDED = "discarded", _("Discarded")


EDITABLE = (State.DRAFT, State.NOTIFIED, State.PROVISIONAL, State.RETURNED)
REPORTED = (*EDITABLE[1:], State.FINAL, State.PUBLISHED)


class Disturbance(Matter):
    """A fault that affected the regional system, on which one OS/OM must report.

    Its fields and rows are the working draft. What was sent is in its `reports`, which never change.
    """

    prefix, route = "PER", "disturbances:disturbance"
    tones = {State.DRAFT: "", State.DISCARDED: "", State.RETURNED: "warn", State.PUBLISHED: "good"}

    title = models.CharField(_("Title"), max_length=200)
    began_at = models.DateTimeField(_("Began"))
    state = models.CharField(_("State"), max_length=11, choices=State, default=State.DRAFT)
    total_demand_kw = models.BigIntegerField(null=True)
    sections = models.JSONField(default=dict)
    no_information = models.JSONField(default=list)
    revision = models.PositiveIntegerField(default=0)
    """How many times the draft has been saved. It keeps one writer from overwriting another unawares."""
    requested_by_eor = models.BooleanField(default=False)

    @classmethod
    def citable_by(cls, area: str) -> "models.QuerySet[Disturbance]":
        """The disturbances that an OS/OM may cite to CRIE: any that is published, and its own once sent to EOR."""
        return cls.objects.filter(models.Q(state=State.PUBLISHED) | models.Q(area=area, state__in=REPORTED))

    def __str__(self) -> str:
        return f"{self.code} · {self.title}"

    @property
    def began(self) -> datetime:
        return self.began_at.astimezone(MARKET_TIME).replace(tzinfo=None)

    @property
    def next_kind(self) -> str:
        return NOTICE if self.state in (State.DRAFT, State.DISCARDED) else FINAL

    def may_draft(self, user: User) -> bool:
        return self.state in EDITABLE and self.docket.level_of(user) == AUTHOR

    def draft(self) -> Content:
        sheets: dict[str, list[dict[str, Any]]] = {}
        for row in self.rows.all():
            sheets.setdefault(row.sheet, []).append(row.as_row())
        files = [
            {"id": item.pk, "name": item.file.name, "kind": item.kind, "part": item.part}
            for item in self.docket.attachments.select_related("file").filter(party__in=self.authors)
        ]
        prose = self.sections, self.no_information
        return Content(self.title, self.area, self.began, self.total_demand_kw, *prose, sheets, files)

    @property
    def authors(self) -> list[str]:
        return list(self.docket.access.filter(level=AUTHOR).order_by("pk").values_list("party", flat=True))


class SheetRow(models.Model):
    """One row of a sheet in the draft."""

    disturbance = models.ForeignKey(Disturbance, models.CASCADE, related_name="rows")
    sheet = models.CharField(max_length=11)
    area = models.CharField(max_length=3)
    """Of the OS/OM that contributed it, which alone may change it."""
    cells = models.JSONField()

    class Meta:
        ordering = ["pk"]

    def as_row(self) -> dict[str, Any]:
        return self.cells | {"area": self.area}


class Report(models.Model):
    """One version of a disturbance's report, as it was sent to EOR. It never changes."""

    disturbance = models.ForeignKey(Disturbance, models.PROTECT, related_name="reports")
    version = models.PositiveSmallIntegerField()
    """1 is the first notice."""
    kind = models.CharField(max_length=11)
    stored = models.JSONField()
    sent_at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["version"]
        constraints = [models.UniqueConstraint(fields=["disturbance", "version"], name="one_report_for_each_version")]

    def save(self, *args: Any, **options: Any) -> None:
        if self.pk:
            raise TypeError("A report that was sent never changes.")
        super().save(*args, **options)

    def get_absolute_url(self) -> str:
        return reverse("disturbances:report", args=[self.disturbance_id, self.version])

    @property
    def kind_name(self) -> Text:
        return KINDS[self.kind]

    @cached_property
    def content(self) -> Content:
        return Content.from_json(self.stored)


class Note(OfParty):
    """One of EOR's observations, or an OS/OM's note of measures taken between reports."""

    disturbance = models.ForeignKey(Disturbance, models.PROTECT, related_name="notes")
    text = models.TextField()
    at = models.DateTimeField(default=clock.now)

    class Meta:
        ordering = ["pk"]
