from datetime import date, timedelta
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from auctions.maintenance.calc.schedule import Element, Work, periods_of, windows_of
from portal import clock
from portal.filings.matters import Matter, Matters
from portal.jobs.models import Job, StoredFile
from portal.market import period_start


class RequestState(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Awaiting EOR's approval")
    APPROVED = "approved", _("Approved by EOR")
    REJECTED = "rejected", _("Rejected by EOR")
    WITHDRAWN = "withdrawn", _("Request withdrawn")
    CANCELLED = "cancelled", _("Work cancelled")


class Requests(Matters):
    def works(self, first: date, last: date) -> Self:
        """The works requested or approved for some time within the days.

        A cancelled one counts for what it had done.
        """
        states = (RequestState.SUBMITTED, RequestState.APPROVED, RequestState.CANCELLED)
        span = {"starts_at__lt": period_start(last + timedelta(1), 0), "ends_at__gt": period_start(first, 0)}
        return self.filter(cancels=None, state__in=states, **span).order_by("starts_at", "pk")


class Request(Matter):
    """The SOLMANT form. Once submitted, only EOR's fields change."""

    prefix, route = "SOLMANT", "maintenance:request"
    tones = {
        **dict.fromkeys((RequestState.DRAFT, RequestState.WITHDRAWN, RequestState.CANCELLED), ""),
        RequestState.APPROVED: "good",
        RequestState.REJECTED: "bad",
    }

    state = models.CharField(_("State"), max_length=9, choices=RequestState, default=RequestState.DRAFT)
    cancels = models.ForeignKey("self", models.PROTECT, null=True, related_name="cancellations")
    """For a request of cancellation, the work that it cancels."""
    disconnects = models.BooleanField()
    is_scheduled = models.BooleanField()
    equipment = models.CharField(_("Equipment"), max_length=200)
    stored_elements = models.JSONField(default=list)
    place = models.CharField(_("Place of the work"), max_length=200, blank=True)
    starts_at = models.DateTimeField(_("Work starts"))
    ends_at = models.DateTimeField(_("Work ends"))
    is_daily = models.BooleanField(default=False)
    restoration_hours = models.DecimalField(
        _("Time to restore it, if needed (hours)"), max_digits=6, decimal_places=2, null=True
    )
    description = models.TextField(_("Work to be done"), blank=True)
    urgency = models.TextField(_("Reason for the urgency"), blank=True)
    applicant = models.CharField(_("Applicant's name"), max_length=200, blank=True)
    company = models.CharField(_("Applicant's company"), max_length=200, blank=True)
    manoeuvres = models.TextField(_("Switching for the work"), blank=True)
    remarks = models.TextField(_("Remarks on the work"), blank=True)
    conditions = models.TextField(_("Conditions for the work"), blank=True)
    requested_at = models.DateTimeField(_("Requested on"), null=True)
    approved_by = models.CharField(_("Approved by"), max_length=300, blank=True)
    answer = models.TextField(_("EOR's answer"), blank=True)
    """Its own conditions, or why it rejects the request."""
    cancelled_at = models.DateTimeField(_("Cancelled on"), null=True)
    study_job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")

    objects = Requests.as_manager()  # type: ignore[misc]

    def __str__(self) -> str:
        return f"{self.code} · {self.equipment}" if self.code else self.equipment

    @property
    def elements(self) -> list[Element]:
        return [Element(**stored) for stored in self.stored_elements]

    @property
    def areas(self) -> set[str]:
        """The areas that it concerns: its own, and those at the other end of its ties."""
        return {self.area}.union(*(element.areas for element in self.elements))

    @property
    def work(self) -> Work:
        windows = windows_of(self.starts_at, self.ends_at, self.is_daily, self.cancelled_at)
        return Work(self.elements, self.disconnects, windows)

    @property
    def periods(self) -> dict[date, set[int]]:
        return periods_of(self.work.windows)

    @property
    def takes_lines_out(self) -> bool:
        return self.disconnects and self.cancels_id is None

    @property
    def is_over(self) -> bool:
        return self.ends_at <= clock.now()


class Study(models.Model):
    """The firm contracts that a request would cut, as things stood at one time. For EOR alone."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="studies")
    at = models.DateTimeField(default=clock.now)
    cuts = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    declared_days = models.PositiveSmallIntegerField()
    """Days studied with their own declarations."""
    assumed_days = models.PositiveSmallIntegerField()
    """Days on which every right was taken as required in full."""
    borrowed_from = models.DateField(null=True)
    """The published day whose limits and national schedules stood in for those not yet filed."""

    class Meta:
        ordering = ["pk"]
