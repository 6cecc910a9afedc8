"""Anyone signed in has an allocation of rights verified."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from rest_framework import serializers

from auctions.allocation_checks import checks
from auctions.allocation_checks.models import AllocationCheck
from auctions.rights.models import Call
from portal.jobs.api import JobSerializer
from portal.steps.attachments import MultipleFileInput, Upload
from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.text import Text
from portal.web.access import SIGNED_IN
from portal.web.display import MISSING
from portal.web.language import say_later
from portal.web.rest import TextField

TITLE = Text("Check an auction", "Verificar una subasta")
ALLOCATIONS = Text("Allocations", "Asignaciones")
CALL = Text("Published auction", "Subasta publicada")
_LIKE = Text(
    "A table like an auction's allocations.csv, in Excel or CSV: download the published one and change it, or fill in "
    "the template.",
    "Una tabla como allocations.csv de una subasta, en Excel o CSV: descargue la publicada y modifíquela, o llene la "
    "plantilla.",
)
_CASE = Text("Or the files of another case", "O los archivos de otro caso")
_FOLDER = Text(
    "case.toml, the network, the capacities and the bids: loose, or in one ZIP such as an auction's bundle.",
    "case.toml, la red, las capacidades y las solicitudes: sueltos, o en un ZIP como el paquete de una subasta.",
)


def _upload(file: Any) -> Upload:
    return file.name, file.read(checks.CASE_BYTES + 1)


def _published() -> list[tuple[str, str]]:
    calls: QuerySet[Call] = Call.objects.filter(state=Call.State.PUBLISHED).order_by("-published_at")
    return [("", MISSING), *calls.values_list("code", "code")]


class CaseFilesField(forms.FileField):
    widget = MultipleFileInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return list(filter(None, map(super().clean, data or ())))


class AllocationCheckForm(forms.Form):
    allocations = forms.FileField(label=say_later(ALLOCATIONS), help_text=say_later(_LIKE), allow_empty_file=True)
    call = forms.ChoiceField(label=say_later(CALL), choices=_published, required=False)
    case = CaseFilesField(label=say_later(_CASE), help_text=say_later(_FOLDER), required=False, allow_empty_file=True)


class AllocationUploadSerializer(serializers.Serializer):
    allocations = serializers.FileField(allow_empty_file=True, help_text="A table like allocations.csv.")
    call = serializers.CharField(default="", allow_blank=True, max_length=12, help_text="A published call's code.")
    case = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), default=list, help_text=f"In place of `call`. {_FOLDER.en}"
    )


class AllocationCheckSerializer(serializers.ModelSerializer):
    call = serializers.CharField(source="call.code", allow_null=True)
    allocations = serializers.CharField(source="allocations.name")
    job = JobSerializer()
    passes = serializers.BooleanField(allow_null=True, help_text="Null until the job is done.")
    failures = serializers.ListField(child=TextField())
    warnings = serializers.ListField(child=TextField())

    class Meta:
        model = AllocationCheck
        fields = ("id", "created_at", "call", "allocations", "job", "passes", "failures", "warnings")


def _start(*, user: Any, allocations: Any, call: str, case: list[Any]) -> AllocationCheck:
    return checks.start(user, _upload(allocations), call, [_upload(file) for file in case])


CHECK = Step(
    "new",
    "auction-checks/new/",
    SIGNED_IN,
    Text("Check some allocations", "Verificar unas asignaciones"),
    Text("Nothing here awards or changes a right.", "Aquí no se asigna ni se modifica ningún derecho."),
    _start,
    form=AllocationCheckForm,
    submit=Text("Verify", "Verificar"),
    back=to_page(say_later(TITLE), "allocation_checks:list"),
    api=Api(
        description="Start a check, as `istmo auction-check` would, and follow it by its `job`.",
        body=AllocationUploadSerializer,
        answer=AllocationCheckSerializer,
        status=202,
    ),
)
