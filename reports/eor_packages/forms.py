"""The forms of the checks of EOR's predispatch packages."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from portal.steps.attachments import MultipleFileInput
from portal.tables import bounds
from reports.eor_packages.calc.check import Given


def given(file: UploadedFile) -> Given:
    return Given(file.read(), file.name or "")


class GivenField(forms.FileField):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_empty_file=True, **options)

    def clean(self, data: Any, initial: Any = None) -> Any:
        return given(file) if (file := super().clean(data)) else None


class ManyGivenField(GivenField):
    widget = MultipleFileInput

    def clean(self, data: Any, initial: Any = None) -> list[Given]:
        return list(filter(None, map(super().clean, data or ())))


class CheckForm(forms.Form):
    package = GivenField(
        label=_("EOR's predispatch package"),
        help_text=_("PUB004-PRE-YYYYMMDD.zip as you downloaded it, or only your area's archive or workbook."),
    )
    agent = forms.CharField(
        label=_("Agent"),
        required=False,
        max_length=bounds.CODE_CHARACTERS,
        help_text=_("Its code in the package. Blank: every agent."),
    )
    reports = ManyGivenField(
        label=_("EOR's reports of that day"),
        required=False,
        help_text=_("TPNC, CMORC or congestion rent, in Excel or CSV. With none, the amounts are only computed."),
    )
    rights = GivenField(
        label=_("Rights held"), required=False, help_text=_("Needed only for the congestion rent. Use the template.")
    )
