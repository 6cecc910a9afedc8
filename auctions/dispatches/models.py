from django.db import models
from django.urls import reverse

from portal.jobs.models import Job
from portal.operations.versions import DayVersion
from portal.text import Text
from portal.web.language import say

TITLE = Text("2002 dispatch of {day:%d/%m/%Y}", "Despacho de 2002 del {day:%d/%m/%Y}")


class Dispatch(DayVersion):
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    welfare_cents = models.BigIntegerField(null=True)
    """None until it is solved."""
    warnings = models.JSONField(default=list)

    def __str__(self) -> str:
        return say(TITLE.format(day=self.day))

    def get_absolute_url(self) -> str:
        return reverse("dispatches:dispatch", args=[self.pk])

    @property
    def is_solved(self) -> bool:
        return self.welfare_cents is not None
