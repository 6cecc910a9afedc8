"""The pages that change a registry."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from portal.accounts.models import Role
from portal.registry import edits, steps
from portal.registry.forms import record_form
from portal.registry.models import Contract, Right
from portal.registry.tables import dated
from portal.registry.views import OfRegistry
from portal.steps.pages import StepPage
from portal.tables.describe import accepted_values
from portal.web.language import language
from portal.web.pages import Link


class Editor(OfRegistry, StepPage):
    def back(self) -> Link | None:
        return Link(self.row.code, self.row.get_absolute_url()) if "pk" in self.kwargs else super().back()

    def start(self) -> date:
        """The day proposed for a change: the first that is still open, if the row lasts that long."""
        day = edits.first_open_day()
        return self.row.valid_from if "pk" in self.kwargs and not self.row.span[0] <= day <= self.row.span[1] else day


class Add(Editor):
    step = steps.ADD
    template_name = "registry/form.html"

    @property
    def title(self) -> str:
        return _("Add to «%(table)s»") % {"table": self.name}

    @property
    def lede(self) -> str:
        return self.remark

    def get_form_class(self) -> Any:
        return record_form(self.registry, fixed_key="pk" in self.kwargs)

    def get_initial(self) -> dict[str, Any]:
        initial: dict[str, Any] = {"valid_from": self.start()}
        if self.registry is not Contract:
            return initial
        if self.user.role == Role.AGENT:
            initial["seller"] = self.user.organisation.code
        months = Right.objects.between(self.start(), None).filter(right=self.request.GET.get("right", ""))
        if not (rights := list(months.in_order())):
            return initial
        right = rights[0]
        nodes = {"injection_node": right.injection_node, "withdrawal_node": right.withdrawal_node}
        dates = {"valid_from": max(self.start(), right.valid_from), "valid_to": rights[-1].valid_to}
        return {"type": "CF", "right": right.right, "seller": right.holder, **nodes, **dates}

    def suggestions(self) -> dict[str, list[tuple[str, str]]]:
        """For each registry that the form names, its codes with a word on each."""
        found = {}
        for target in dict.fromkeys(self.registry.references.values()):
            rows = target.objects.between(self.start(), None).in_order()
            found[target.schema.name] = list(dict(rows.values_list(*target.schema.fields[:2])).items())
        return found


class Change(Add):
    step = steps.CHANGE

    @property
    def title(self) -> str:
        return _("Change %(code)s") % {"code": self.row.code}

    @property
    def lede(self) -> str:
        return _("The values below will hold between the two dates. Other days keep what they had.")

    def get_initial(self) -> dict[str, Any]:
        return self.row.values | {"valid_from": self.start(), "valid_to": self.row.valid_to}


class Retire(Editor):
    step = steps.RETIRE

    @property
    def title(self) -> str:
        return _("Retire %(code)s") % {"code": self.row.code}

    def get_initial(self) -> dict[str, Any]:
        return {"first_day": self.start()}


class Import(Editor):
    step = steps.IMPORT
    template_name = "registry/import.html"

    @property
    def lede(self) -> str:
        whole = _("If any row has a problem, nothing is imported. Rows that the file leaves out stay as they are.")
        return f"{whole} {self.remark}"

    @property
    def title(self) -> str:
        return _("Import into «%(table)s»") % {"table": self.name}

    def get_initial(self) -> dict[str, Any]:
        return {"valid_from": self.start()}

    def columns(self) -> list[tuple[Any, str]]:
        return [(column, accepted_values(column, language())) for column in dated(self.registry.schema).columns]
