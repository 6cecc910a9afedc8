from datetime import date
from typing import Any, ClassVar, Self

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role, User
from portal.filings.models import Docket
from portal.filings.parties import party_of
from portal.jobs.models import Job, StoredFile
from portal.steps.frames import choices
from portal.submissions.flagged import Flagged
from portal.text import Text
from portal.web.forms import AREA_CHOICES
from portal.web.language import say
from settlement.metering.calc import rules
from settlement.metering.calc.tables import METERS, ROLES

FAILING = METERS | {"both": Text("Both", "Ambos")}
CAUSES = {
    "unavailable": Text("Unavailable", "Indisponibilidad"),
    "inaccurate": Text("Outside its class", "Fuera de su clase"),
    "uncertified": Text("Intervention not certified", "Intervención no certificada"),
}
PURPOSES = {"change": Text("Change of equipment", "Cambio de equipo"), "review": Text("Review", "Revisión")}


class OfArea(models.QuerySet[Any]):
    def visible_to(self, user: User) -> Self:
        """Each OS/OM consults its own (7.2)."""
        if user.is_regional:
            return self
        return self.filter(**{self.model.area_field: user.area}) if user.role == Role.OSOM else self.none()


class Failures(OfArea):
    def visible_to(self, user: User) -> Self:
        """A failure is seen by its parties, which include the neighbour that a correction charges or credits."""
        return self.filter(docket__access__party=party_of(user))


class Owned(models.Model):
    """A base for records that belong to one OS/OM. `area_field` is the lookup that leads to its area."""

    area_field: ClassVar[str] = "point__area"
    page: ClassVar[str]

    objects = OfArea.as_manager()

    class Meta:
        abstract = True
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return reverse(f"metering:{self.page}", args=[self.pk])


class Point(Owned):
    """A metering point at one end of a tie, with a main meter, a backup and their transformers."""

    area_field, page = "area", "point"
    code = models.CharField(_("Metering point"), max_length=200, unique=True)
    name = models.TextField(_("Name"))
    area = models.CharField(_("Area"), max_length=3, choices=AREA_CHOICES)
    node = models.CharField(_("Node"), max_length=200, blank=True)
    since = models.DateField()
    docket = models.OneToOneField(Docket, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"

    @property
    def installed(self) -> list["Equipment"]:
        pieces = [piece for piece in self.equipment.all() if piece.removed_at is None]
        return sorted(pieces, key=lambda piece: (list(ROLES).index(piece.role), piece.serial))

    @property
    def findings(self) -> list[rules.Finding]:
        return rules.findings(self.installed, clock.today())

    @property
    def is_enabled(self) -> bool:
        return not any(failure.cause == "uncertified" and failure.is_open for failure in self.failures.all())

    @property
    def review_due(self) -> date | None:
        """That of the meter reviewed longest ago."""
        reviews = [piece.reviewed_on or self.since for piece in self.installed if piece.role in METERS]
        return rules.review_due(min(reviews)) if reviews else None

    def report_on(self, day: date) -> "CalculationReport | None":
        """The calculation report in force. Of two with one date, the later recorded."""
        reports = [report for report in self.reports.all() if report.since <= day]
        return max(reports, key=lambda report: (report.since, report.pk), default=None)

    def class_error_on(self, day: date) -> float:
        """The error, in percent, beyond which measured energy is adjusted (5.1.1)."""
        report = self.report_on(day)
        return report.class_error_percent if report else rules.class_error({piece.role for piece in self.installed})

    @property
    def class_error_percent(self) -> float:
        return self.class_error_on(clock.today())


class CalculationReport(Owned):
    """The «memoria de cálculo» of a point's measurement, which gives its theoretical class error (5.1.1)."""

    point = models.ForeignKey(Point, models.PROTECT, related_name="reports")
    since = models.DateField()
    class_error_percent = models.FloatField()
    reference = models.CharField(max_length=200)


class Equipment(Owned):
    """A meter or a transformer at a point. It is never edited: a change marks the row as removed and adds another."""

    point = models.ForeignKey(Point, models.PROTECT, related_name="equipment")
    role = models.CharField(max_length=6, choices=choices(ROLES))
    serial = models.CharField(max_length=200)
    model = models.TextField(blank=True)
    accuracy_class = models.FloatField()
    burden_va = models.FloatField(null=True)
    min_burden_va = models.FloatField(null=True)
    max_burden_va = models.FloatField(null=True)
    primary_a = models.FloatField(null=True)
    peak_a = models.FloatField(null=True)
    four_wire = models.BooleanField()
    bidirectional = models.BooleanField()
    remote_reading = models.BooleanField()
    external_sync = models.BooleanField()
    memory_days = models.FloatField(null=True)
    channels = models.FloatField(null=True)
    clock_offset_s = models.FloatField(null=True)
    reviewed_on = models.DateField(null=True)
    recorded_at = models.DateTimeField(default=clock.now)
    removed_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.point.code} · {self.get_role_display()} {self.serial}"

    def get_absolute_url(self) -> str:
        return self.point.get_absolute_url()


class Intervention(Owned):
    """Work on a point's equipment, which EOR authorises and a technical auditor certifies (3.2, 3.3)."""

    class State(models.TextChoices):
        REQUESTED = "requested", _("Awaiting authorisation")
        AUTHORISED = "authorised", _("Authorised by EOR")
        DENIED = "denied", _("Not authorised")
        CERTIFIED = "certified", _("Certified")
        UNCERTIFIED = "uncertified", _("Not certified")

    page = "intervention"
    point = models.ForeignKey(Point, models.PROTECT, related_name="interventions", verbose_name=_("Metering point"))
    purpose = models.CharField(_("Purpose"), max_length=6, choices=choices(PURPOSES))
    description = models.TextField(_("Description"))
    planned_on = models.DateField(_("Planned for"))
    auditor = models.CharField(_("Technical auditor"), max_length=200)
    state = models.CharField(_("State"), max_length=11, choices=State, default=State.REQUESTED)
    decided_on = models.DateField(null=True)
    done_on = models.DateField(null=True)
    docket = models.OneToOneField(Docket, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return say(self.docket.title)


class Audit(Owned):
    """A technical auditor's measurement of one meter's error."""

    point = models.ForeignKey(Point, models.PROTECT, related_name="audits")
    meter = models.CharField(max_length=6, choices=choices(METERS))
    day = models.DateField()
    auditor = models.CharField(max_length=200)
    error_percent = models.FloatField()
    """Positive: the meter reads too much."""
    clock_offset_s = models.FloatField(null=True)
    class_error_percent = models.FloatField(default=rules.METER_CLASS)
    """The point's theoretical class error on that day."""

    def get_absolute_url(self) -> str:
        return self.point.get_absolute_url()

    @property
    def passed(self) -> bool:
        return not rules.is_inaccurate(self.error_percent)

    @property
    def is_adjustable(self) -> bool:
        """Whether the error calls for an adjustment (5.1.1), and not only for the other meter's readings (6.3)."""
        return abs(self.error_percent) > self.class_error_percent


class Failure(Owned):
    """A time in which a meter's readings are not official."""

    page = "failure"
    point = models.ForeignKey(Point, models.PROTECT, related_name="failures", verbose_name=_("Metering point"))
    meter = models.CharField(_("Meter"), max_length=6, choices=choices(FAILING))
    cause = models.CharField(_("Cause"), max_length=11, choices=choices(CAUSES))
    audit = models.OneToOneField(Audit, models.PROTECT, null=True, related_name="failure")
    started_at = models.DateTimeField(_("Failed since"))
    repaired_at = models.DateTimeField(_("Repaired at"), null=True)
    is_error = models.BooleanField(_("Measurement error"), default=False)
    """It counts as a measurement error, which EOR must value (5.1.1, 5.2)."""
    docket = models.OneToOneField(Docket, models.PROTECT, related_name="+")

    objects: ClassVar[Any] = Failures.as_manager()

    def __str__(self) -> str:
        return say(self.docket.title)

    @property
    def is_open(self) -> bool:
        return self.repaired_at is None


class Correction(Owned):
    """EOR's valuation of a measurement error. A failure's latest one replaces those before it."""

    area_field = "failure__point__area"
    failure = models.ForeignKey(Failure, models.PROTECT, related_name="corrections")
    counterpart = models.CharField(max_length=3, choices=AREA_CHOICES)
    amount_cents = models.BigIntegerField()
    """Positive: a charge to the point's OS/OM."""
    explanation = models.JSONField()
    booked_in = models.DateField(null=True)
    """The month of the DTER that carries it. None if it changed no amount."""
    at = models.DateTimeField(default=clock.now)

    def get_absolute_url(self) -> str:
        return self.failure.get_absolute_url()


class Upload(Owned, Flagged):
    """A file of readings, with the job that takes it in and any flags on it."""

    area_field, page = "user__organisation__area", "upload"
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("User"))
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(_("When"), default=clock.now)
    summary = models.JSONField(default=dict)
    """Empty until its readings are stored."""

    def __str__(self) -> str:
        return self.file.name


class MeterDay(models.Model):
    """One meter's readings of one day. A later upload adds a row and leaves this one as history."""

    point = models.ForeignKey(Point, models.PROTECT, related_name="days")
    meter = models.CharField(max_length=6)
    day = models.DateField()
    readings = models.JSONField()
    hourly_wh = models.JSONField()
    repeated_hours = models.JSONField()
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="days")
    is_current = models.BooleanField(default=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["point", "day", "meter"], condition=models.Q(is_current=True), name="one_current_meter_day"
            )
        ]


class MonthReturn(Owned):
    """An OS/OM's duty to complete a month's readings (4.2.2)."""

    area_field = "area"
    area = models.CharField(max_length=3)
    month = models.DateField()
    completed_on = models.DateField(null=True)
    docket = models.OneToOneField(Docket, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "month"], name="one_return_for_each_month")]

    def get_absolute_url(self) -> str:
        return f"{reverse('metering:month')}?month={self.month:%Y-%m}"
