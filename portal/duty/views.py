"""The page of the person on duty, the public list of extensions, and the metrics."""

from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.views import View

from portal import clock
from portal.days.models import MarketDay
from portal.days.pages import OnDay, chosen_day
from portal.duty import doctor, steps
from portal.duty.diagnosis import Health
from portal.duty.models import GateExtension
from portal.steps.pages import StepPage
from portal.submissions.models import Submission
from portal.text import Text
from portal.web.access import ANYONE, EOR, role_of
from portal.web.language import say, say_later
from portal.web.pages import Link, Page

GUIDE = Text("If the portal is down at the gate", "Si el portal se cae al cierre")
EXTENSIONS = Text("Extended gates", "Prórrogas de la recepción")
_TONES = {Health.OK: "good", Health.WARNING: "warn", Health.FAILED: "bad"}


class OnDuty(Page):
    roles = EOR
    template_name = "duty/home.html"
    title = say_later(steps.ON_DUTY)
    lede = say_later(
        Text(
            "Whether the portal will hold at the gate, and what to do if it did not.",
            "Si el portal está listo para el cierre, y qué hacer si falló.",
        )
    )

    @cached_property
    def day(self) -> date:
        """By default tomorrow, whose gate is today's, whether or not it has passed."""
        return chosen_day(self.request) or clock.today() + timedelta(days=1)

    def actions(self) -> list[Link]:
        return [Link(say(GUIDE), reverse("manual:guide", args=["guardia"]))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        entered = Submission.objects.filter(day=self.day).exclude(entered_by=None)
        return super().get_context_data(
            findings=[
                (subject, found, _TONES[found.health]) for _, subject, found in doctor.examine(only=doctor.QUICK)
            ],
            gate=MarketDay.of(self.day),
            extend=steps.EXTEND,
            enter=steps.ENTER,
            entered=entered.select_related("organisation", "original").defer("problems", "warnings"),
        )


class GateStepPage(OnDay, StepPage):
    """A step's form, under the day and its present gate."""

    template_name = "duty/step.html"

    @property
    def gate(self) -> MarketDay:
        return MarketDay.of(self.day)


class ExtendGate(GateStepPage):
    step = steps.EXTEND


class EnterFile(GateStepPage):
    step = steps.ENTER


class Extensions(Page):
    roles = ANYONE
    template_name = "duty/extensions.html"
    title = say_later(EXTENSIONS)
    lede = say_later(
        Text(
            "Each time that EOR gave more time to send a day's files, and why.",
            "Cada vez que el EOR dio más tiempo para enviar los archivos de un día, y por qué.",
        )
    )

    def actions(self) -> list[Link]:
        return [Link(say(GUIDE), reverse("manual:guide", args=["guardia"]))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        pages = Paginator(GateExtension.objects.select_related("day"), 50)
        return super().get_context_data(page=pages.get_page(self.request.GET.get("page")))


class Metrics(View):
    """For a monitor that sends ISTMO_METRICS_TOKEN as a bearer token, which needs no database, and for EOR's users."""

    roles = ANYONE

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        is_monitor = scheme.lower() == "bearer" and constant_time_compare(token, settings.METRICS_TOKEN)
        if not (is_monitor and settings.METRICS_TOKEN) and role_of(request.user) not in EOR:
            words = "Send ISTMO_METRICS_TOKEN as a bearer token.\n"
            return HttpResponse(words, "text/plain", 401, headers={"WWW-Authenticate": "Bearer"})
        return super().dispatch(request, *args, **kwargs)

    def get(self, request: HttpRequest) -> HttpResponse:
        from portal.duty.metrics import exposition

        headers = {"Cache-Control": "no-store"}
        return HttpResponse(exposition(), "text/plain; version=0.0.4; charset=utf-8", headers=headers)
