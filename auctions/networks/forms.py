"""The forms of network imports."""

from django import forms
from django.utils.translation import gettext_lazy as _

from auctions.networks.calc.psse.areas import parse_area_numbers
from auctions.networks.imports import suggested_start
from portal.web.forms import AREA_CHOICES, DateField

BAD_NUMBERS = _("Write each number with its area's code, such as 101=HON, 102=NIC.")


class NetworkForm(forms.Form):
    file = forms.FileField(label=_("PSS/E RAW file"), help_text=_("Versions 29 to 35."), allow_empty_file=True)
    valid_from = DateField(
        label=_("Applies from"), initial=suggested_start, help_text=_("Earlier days keep the network that they had.")
    )
    area_numbers = forms.CharField(
        label=_("Other area numbers"),
        required=False,
        max_length=500,
        help_text=_("Only if the file does not use EOR's numbers 1 to 6. For example: 101=HON, 102=NIC."),
    )
    areas = forms.MultipleChoiceField(
        label=_("Areas to replace"),
        choices=AREA_CHOICES,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none ticked: every area in which the file has lines. The other areas stay as they are."),
    )
    ratios = forms.BooleanField(label=_("Scale transformers' reactances by their turns ratios"), required=False)

    def clean_area_numbers(self) -> dict[int, str]:
        try:
            return parse_area_numbers(self.cleaned_data["area_numbers"])
        except ValueError:
            raise forms.ValidationError(BAD_NUMBERS) from None
