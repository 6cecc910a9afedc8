"""The pages on which EOR and the national operators enter what billing needs."""

from typing import Any

import pandas as pd
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse

from portal.accounts.models import Role
from portal.steps.pages import StepPage
from portal.tables.schema import Schema
from portal.tables.write import template
from portal.web.access import EOR, OSOM
from portal.web.downloads import attachment
from portal.web.language import language
from portal.web.pages import Download, Link
from settlement.carn import steps
from settlement.carn.calc.monthly import BASE_CHARGES, DEMAND
from settlement.carn.calc.published import PUBLISHED
from settlement.carn.models import BaseCharge, Demand


class UploadPage(StepPage):
    template_name = "carn/upload.html"
    schema: Schema

    def stored(self) -> pd.DataFrame | None:
        return None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(stored=self.stored(), **kwargs)


class ImportPage(UploadPage):
    step = steps.IMPORT
    schema = PUBLISHED


class DemandPage(UploadPage):
    step = steps.UPLOAD_DEMAND
    schema = DEMAND

    def actions(self) -> list[Link]:
        return [Link(BaseChargePage.title, reverse("carn:base-charges"))] if self.user.role == Role.EOR else []

    def stored(self) -> pd.DataFrame:
        return DEMAND.frame(Demand.objects.values_list("month", "area", "demand_kwh"))


class BaseChargePage(UploadPage):
    step = steps.UPLOAD_BASE_CHARGES
    schema = BASE_CHARGES

    def stored(self) -> pd.DataFrame:
        return BASE_CHARGES.frame(BaseCharge.objects.values_list(*BASE_CHARGES.fields))


class TemplateFile(Download):
    roles = EOR | OSOM

    def get(self, request: HttpRequest, name: str, extension: Any) -> HttpResponse:
        for schema in (PUBLISHED, DEMAND, BASE_CHARGES):
            if schema.name == name:
                return attachment(template(schema, language(), form=extension), f"{name}.{extension}")
        raise Http404


class OrderPage(StepPage):
    step = steps.CORRECT

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()
