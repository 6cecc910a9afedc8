"""`Autosaved` makes a step's page keep its form as it is typed. The form's template includes `autosave/form.html`."""

from typing import Any

from django.http import HttpResponse

from portal.autosave import keeping, steps
from portal.problems import Refused
from portal.steps.pages import StepPage
from portal.steps.step import Step


class Autosaved(StepPage):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = self.request.path
        unsent = keeping.kept(self.user, page)
        autosave = {
            "page": keeping.signer(self.user).sign(page),
            "fields": unsent.fields if unsent else {},
            "posted": self.request.method == "POST",
        }
        return super().get_context_data(autosave=autosave, kept_at=unsent and unsent.kept_at, **kwargs)

    def perform(self, form: Any) -> str:
        address = super().perform(form)
        keeping.forget(self.user, self.request.path)
        return address


def autosaved(step: Step) -> Any:
    """The page of a step that has no view of its own, for `step_pages`."""
    return type(step.page.__name__, (Autosaved,), {"step": step})


class Keep(StepPage):
    """Answers the page's script, and so has no page of its own."""

    step = steps.KEEP
    http_method_names = ["post"]

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            self.take(form.cleaned_data)
        except Refused:
            return self.form_invalid(form)
        return HttpResponse(status=204)

    def form_invalid(self, form: Any) -> HttpResponse:
        return HttpResponse(status=400)
