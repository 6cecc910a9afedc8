"""The pages on which EOR drafts a call and gives it its inputs."""

from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse

from auctions.rights import sources, steps
from auctions.rights.steps import upload_schema
from auctions.rights.views.base import OfCall, Tab
from portal.steps.pages import StepPage
from portal.tables.write import template
from portal.web.access import EOR
from portal.web.downloads import attachment
from portal.web.language import language
from portal.web.pages import Download


class NewCall(StepPage):
    step = steps.CREATE

    def values(self, form: Any) -> dict[str, Any]:
        return form.cleaned_data | {"first_month": date.fromisoformat(form.cleaned_data["first_month"])}


class Inputs(Tab, StepPage):
    step = steps.UPLOAD_INPUT
    tab = "inputs"
    template_name = "calls/inputs.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        given = [
            (schema, self.call.given(schema)["month"]) for schema in sources.UPLOADS.values() if schema in sources.KEPT
        ]
        rows = [
            {
                "schema": schema,
                "count": len(months),
                "first": min(months, default=None),
                "last": max(months, default=None),
            }
            for schema, months in given
        ]
        return super().get_context_data(call=self.call, given=rows, uploads=sources.UPLOADS.values(), **kwargs)


class InputTemplate(OfCall, Download):
    """One of a call's input tables as a file to fill in. It starts with the rows that the call has."""

    roles = EOR

    def get(self, request: HttpRequest, table: str, **kwargs: Any) -> HttpResponse:
        schema = upload_schema(table)
        return attachment(template(schema, language(), self.call.given(schema)), f"{self.call.code}-{table}.xlsx")
