"""Form fields for the market's quantities, and how every form is drawn."""

from decimal import Decimal
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from portal.market import AREA_NAMES
from portal.web.language import say_later

AREA_CHOICES = [(code, say_later(name)) for code, name in AREA_NAMES.items()]


class Renderer(TemplatesSetting):
    form_template_name = "web/fields.html"
    field_template_name = "web/field.html"


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, "%Y-%m-%d")


class DateTimeInput(forms.DateTimeInput):
    input_type = "datetime-local"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, "%Y-%m-%dT%H:%M")


class DateField(forms.DateField):
    widget = DateInput

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not 1990 <= value.year < 2200:
            raise forms.ValidationError(self.error_messages["invalid"])


class DateTimeField(forms.DateTimeField):
    widget = DateTimeInput


class ScaledField(forms.DecimalField):
    """An exact quantity: MW or USD on the page, and whole kW or cents in `initial` and `cleaned_data`."""

    places = 0

    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=15, decimal_places=self.places, **options)

    def prepare_value(self, value: Any) -> Any:
        return Decimal(value).scaleb(-self.places) if isinstance(value, int) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)

    def clean(self, value: Any) -> Any:
        number = super().clean(value)
        return None if number is None else int(number.scaleb(self.places))


class UsdField(ScaledField):
    places = 2


class MwField(ScaledField):
    places = 3


class UploadForm(forms.Form):
    file = forms.FileField(label=_("File"), allow_empty_file=True)
