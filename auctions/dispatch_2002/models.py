from django.db import models
from django.urls import reverse

from portal.jobs.models import Job
from portal.steps.versions import DayVersion
from portal.text import Text
from portal.web.language import say

TITLE = Text("2002 dispatch of {day:%d/%m/%Y}", "Despacho de 2002 del {day:%d/%m/%Y}")
CURVES_TITLE = Text("CVT curves of the week of {day:%d/%m/%Y}", "Curvas de CVT de la semana del {day:%d/%m/%Y}")


class CurveSet(DayVersion):
    """A week's computed CVT curves. Its `day` is the Monday."""

    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    steps = models.PositiveIntegerField(null=True)
    """How many steps its curves have in all. None until they are computed."""
    warnings = models.JSONField(default=list)

    def __str__(self) -> str:
        return say(CURVES_TITLE.format(day=self.day))

    def get_absolute_url(self) -> str:
        return reverse("dispatches:curve-set", args=[self.pk])

    @property
    def is_solved(self) -> bool:
        return self.steps is not None


class Dispatch(DayVersion):
    """One run of a day under the 2002 rules, with its inputs and results."""

    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    curve_set = models.ForeignKey(CurveSet, models.PROTECT, null=True, related_name="+")
    """None if its curves were uploaded, or taken from another dispatch."""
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
