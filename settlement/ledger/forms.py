"""The forms of the ledger."""

from typing import Any

import django_filters
from django import forms
from django.utils.translation import gettext_lazy as _

from portal.text import Text
from portal.web.columns import DateFilter, SearchFilter
from portal.web.forms import AREA_CHOICES, DateField, UsdField
from portal.web.language import say, say_later
from settlement.ledger.calc.entries import CONCEPT_NAMES, HOLDER_NAMES, Account
from settlement.ledger.corrections import correctable_accounts
from settlement.ledger.models import Line

MONTH_FORMATS = ["%Y-%m", "%m/%Y"]


class MonthInput(forms.DateInput):
    input_type = "month"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"placeholder": "2021-01"} | (attrs or {}), "%Y-%m")


class MonthField(DateField):
    widget = MonthInput  # type: ignore[assignment]
    input_formats = MONTH_FORMATS


class MonthFilter(django_filters.DateFilter):
    field_class = MonthField


class AccountField(forms.TypedChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(choices=self.accounts, coerce=Account.parse, **options)

    @staticmethod
    def accounts() -> list[tuple[str, str]]:
        return [(str(account), say(account.name)) for account in correctable_accounts()]


class IdField(forms.IntegerField):
    widget = forms.HiddenInput

    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_value=10**9, **options)


class IdFilter(django_filters.Filter):
    field_class = IdField


def _choices(names: Any) -> list[tuple[str, Any]]:
    return [(str(code), say_later(name)) for code, name in names.items()]


class LineFilter(django_filters.FilterSet):
    month = MonthFilter(label=_("Statement month"))
    day = DateFilter(label=_("Day"))
    area = django_filters.ChoiceFilter(label=_("Area"), choices=AREA_CHOICES)
    kind = django_filters.ChoiceFilter(label=_("Account"), choices=_choices(HOLDER_NAMES))
    concept = django_filters.ChoiceFilter(label=_("Concept"), choices=_choices(CONCEPT_NAMES))
    search = SearchFilter("code", "reference", label=_("Agent or reference"))
    posting = IdFilter(label="")

    class Meta:
        model = Line
        fields = ()


class BookFilter(LineFilter):
    """The lines that the DTERs carry, unless the cash book is asked for."""

    book = django_filters.ChoiceFilter(
        label=say_later(Text("Book", "Libro")),
        choices=[("cash", say_later(Text("Cash", "Cobros y pagos")))],
        empty_label="DTER",
        method=lambda lines, name, value: lines,
    )

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset).in_book(cash=bool(self.form.cleaned_data.get("book")))

    @property
    def qs(self) -> Any:
        return super().qs if self.is_bound else super().qs.in_book(cash=False)


class CorrectionForm(forms.Form):
    resolution = forms.CharField(label=_("Resolution"), max_length=64)
    month = MonthField(label=_("Statement month"), help_text=_("If it is closed, the open month takes the correction."))
    charged = AccountField(label=_("Account to charge"))
    credited = AccountField(label=_("Account to credit"))
    amount_cents = UsdField(
        label=_("Amount (USD)"), min_value=0, help_text=_("To amend a correction, send it again with the right amount.")
    )
    reason = forms.CharField(label=_("Reason"), max_length=2000, widget=forms.Textarea(attrs={"rows": 3}))
