"""Path converters: `<day:day>`, `<month:month>`, `<id:pk>` and `<sheet:extension>`."""

from datetime import date

from django.urls import register_converter
from django.urls.converters import IntConverter, StringConverter


class DayConverter:
    regex = r"(?:19|2[01])\d\d-\d\d-\d\d"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


class MonthConverter:
    regex = r"(?:19|2[01])\d\d-\d\d"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(f"{value}-01")

    def to_url(self, value: date | str) -> str:
        return str(value)[:7]


class Id(IntConverter):
    regex = "[0-9]{1,9}"


class SheetConverter(StringConverter):
    regex = "csv|xlsx"


def register() -> None:
    converters: dict[str, type] = {"day": DayConverter, "month": MonthConverter, "id": Id, "sheet": SheetConverter}
    for name, converter in converters.items():
        register_converter(converter, name)
