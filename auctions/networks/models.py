import json
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.networks.calc.psse.adjustments import TreatedElement
from auctions.networks.calc.psse.difference import Change
from portal import clock
from portal.accounts.models import User
from portal.jobs.models import StoredFile
from portal.text import Text


class NetworkImports(models.QuerySet["NetworkImport"]):
    def visible_to(self, user: User) -> "NetworkImports":
        rows = self.select_related("file", "uploaded_by", "decided_by")
        return rows if user.is_regional else rows.none()


class NetworkImport(models.Model):
    """An uploaded RAW file. Nothing in the registries changes until it is applied."""

    class State(models.TextChoices):
        PREVIEW = "preview", _("To review")
        APPLIED = "applied", _("Applied")
        DISCARDED = "discarded", _("Discarded")

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    valid_from = models.DateField(_("Applies from"))
    areas = models.JSONField(default=list)
    """The areas whose network it replaces."""
    area_numbers = models.JSONField(default=dict)
    """The areas that the file's own numbers stand for, where they are not EOR's."""
    ratios = models.BooleanField(default=False)
    version = models.PositiveSmallIntegerField()
    state = models.CharField(_("State"), max_length=9, choices=State, default=State.PREVIEW)
    preview = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    """The changes and adjustments that were shown, as JSON. Only these can be applied."""
    counts = models.JSONField(default=dict)
    """For `node` and `line`: how many are added, changed, retired, kept and unchanged."""
    uploaded_at = models.DateTimeField(_("Uploaded"), default=clock.now)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    objects = NetworkImports.as_manager()

    class Meta:
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return reverse("networks:import", args=[self.pk])

    @cached_property
    def _preview(self) -> dict[str, Any]:
        return json.loads(self.preview.read())

    @property
    def changes(self) -> list[Change]:
        return [Change(*row) for row in self._preview["changes"]]

    @property
    def adjustments(self) -> list[TreatedElement]:
        return [TreatedElement(*row[:3], Text(*row[3])) for row in self._preview["adjustments"]]  # type: ignore[call-arg]

    @property
    def later_records(self) -> int:
        """How many of the registry's rows of nodes and lines start after this import does."""
        return self._preview["later_records"]
