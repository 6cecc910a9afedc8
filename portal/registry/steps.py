"""The ways to change a registry: add or change a row, retire its code, or import a file."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from portal.accounts.models import User
from portal.registry import edits
from portal.registry.forms import ImportForm, RetireForm
from portal.registry.models import REGISTRIES, Contract, Record
from portal.registry.serializers import (
    TABLE,
    RegistryImportSerializer,
    RegistryOutcomeSerializer,
    RegistryRetirementSerializer,
)
from portal.steps.routes import Api
from portal.steps.step import Step, Taken

_WRITERS = edits.writers(Contract)
"""Those of the registry that has most. Each step's target checks those of its own."""


def registry_named(table: str) -> type[Record]:
    if table not in REGISTRIES:
        raise Http404
    return REGISTRIES[table]


def _registry(user: User, table: str) -> list[Any]:
    if user.role not in edits.writers(registry := registry_named(table)):
        raise PermissionDenied
    return [registry]


def _row(user: User, table: str, pk: int) -> list[Any]:
    if not edits.may_change(row := get_object_or_404(registry_named(table).objects.visible_to(user), pk=pk), user):
        raise PermissionDenied
    return [row]


def _record(registry: type[Record], new: bool = False, /, *, user: User, **values: Any) -> Record:
    return edits.record(registry, values, user, new=new)


def _import(registry: type[Record], valid_from: date | None = None, valid_to: date | None = None, **file: Any) -> Any:
    return edits.import_file(registry, first=valid_from, last=valid_to, **file)


def _imported(taken: Taken) -> str:
    return _("Imported. New rows: %(added)d. Changed: %(changed)d. Unchanged: %(unchanged)d.") % taken.result._asdict()


ADD = Step(
    "add",
    "registry/<slug:table>/add/",
    _WRITERS,
    None,
    None,
    lambda registry, /, **given: _record(registry, True, **given),
    target=_registry,
    done=_("The registry was updated."),
)
CHANGE = replace(
    ADD,
    name="change",
    address="registry/<slug:table>/<id:pk>/change/",
    perform=lambda row, /, **given: _record(type(row), **given),
    target=_row,
)
RETIRE = Step(
    "retire",
    "registry/<slug:table>/<id:pk>/retire/",
    _WRITERS,
    None,
    None,
    lambda row, first_day, user: edits.withdraw(row, first_day, user),
    target=_row,
    form=RetireForm,
    submit=_("Retire"),
    done=ADD.done,
    api=Api(
        "registry-retire",
        "End a row's code from a day on. Refused while rows of other registries still name it.",
        RegistryRetirementSerializer,
        status=204,
        schema={"parameters": [TABLE]},
    ),
)
IMPORT = Step(
    "import",
    "registry/<slug:table>/import/",
    _WRITERS,
    None,
    None,
    _import,
    target=_registry,
    form=ImportForm,
    submit=pgettext_lazy("verb", "Import"),
    done=_imported,
    then=lambda taken: f"{reverse('registry:list', args=[taken.targets[0].schema.name])}?on=",
    api=Api(
        "registry-import",
        "Import a CSV file or a workbook: all of it, or none of it. Safe to repeat.",
        RegistryImportSerializer,
        RegistryOutcomeSerializer,
        multipart_only=True,
        schema={"parameters": [TABLE]},
    ),
)


def recording(registry: type[Record], row: Any) -> Step:
    """Adding and changing are one step in the API, at each registry's own address. `row` is its serializer."""
    api = Api(
        "", "Make these values hold between their dates. Other days keep what they had. Safe to repeat.", row, row
    )
    return Step("record", "", edits.writers(registry), None, None, partial(_record, registry), api=api)
