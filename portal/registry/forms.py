"""The forms of the registries."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.registry.models import Record
from portal.registry.tables import VALID_FROM, VALID_TO
from portal.web.forms import DateField, UploadForm
from portal.web.language import say_later
from portal.web.schemas import form_for


def record_form(model: type[Record], *, fixed_key: bool) -> type[forms.Form]:
    dates = {
        "valid_from": DateField(label=say_later(VALID_FROM.label), help_text=_("Earlier days keep what they had.")),
        "valid_to": DateField(label=say_later(VALID_TO.label), required=False, help_text=_("Blank: no end.")),
    }
    form: Any = type("RecordForm", (form_for(model.schema),), dates)
    for name, target in model.references.items():
        form.base_fields[name].widget.attrs |= {"list": f"known-{target.schema.name}", "autocomplete": "off"}
    for name in model.schema.key:
        form.base_fields[name].disabled = fixed_key
    return form


class ImportForm(UploadForm):
    valid_from = DateField(
        label=say_later(VALID_FROM.label), required=False, help_text=_("For the rows that have no dates of their own.")
    )
    valid_to = DateField(label=say_later(VALID_TO.label), required=False, help_text=_("Blank: no end."))


class RetireForm(forms.Form):
    first_day = DateField(label=_("First day without it"), help_text=_("Earlier days keep what they had."))
