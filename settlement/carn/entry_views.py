"""The pages on which EOR and the national operators enter what billing needs."""

from typing import Any

import pandas as pd
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role
from portal.tables.schema import Schema
from portal.tables.write import template
from portal.web.access import EOR, OSOM
from portal.web.downloads import attachment
from portal.web.forms import UploadForm
from portal.web.language import language
from portal.web.pages import Download, FormPage, Link
from settlement.carn import uploads
from settlement.carn.calc.monthly import BASE_CHARGES, DEMAND
from settlement.carn.calc.published import PUBLISHED
from settlement.carn.forms import ImportForm, OrderForm
from settlement.carn.models import BaseCharge, Demand
from settlement.carn.records import import_published
from settlement.carn.views import overview_link


class UploadPage(FormPage):
    template_name = "carn/upload.html"
    form_class = UploadForm
    submit = _("Upload")
    done = _("The file is recorded.")
    schema: Schema

    def stored(self) -> pd.DataFrame | None:
        return None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(stored=self.stored(), **kwargs)

    @staticmethod
    def file_of(form: UploadForm) -> tuple[bytes, str]:
        file = form.cleaned_data["file"]
        return file.read(), file.name


class ImportPage(UploadPage):
    roles = EOR
    title = _("Import published figures")
    lede = _("Hourly CARN that EOR has already published, for days with no run. A day in the file replaces its import.")
    form_class = ImportForm
    schema = PUBLISHED

    def back(self) -> Link:
        return overview_link()

    def perform(self, form: ImportForm) -> str:
        billed = form.cleaned_data["billed_elsewhere"]
        return overview_link(import_published(*self.file_of(form), billed_elsewhere=billed, user=self.user)[-1]).url


class DemandPage(UploadPage):
    roles = EOR | OSOM
    title = _("National demand")
    lede = _("Each country's energy in a month. The credits for other countries' CARN are shared by it.")
    schema = DEMAND

    def actions(self) -> list[Link]:
        return [Link(BaseChargePage.title, reverse("carn:base-charges"))] if self.user.role == Role.EOR else []

    def stored(self) -> pd.DataFrame:
        return DEMAND.frame(Demand.objects.values_list("month", "area", "demand_kwh"))

    def perform(self, form: UploadForm) -> str:
        uploads.upload_demand(*self.file_of(form), self.user)
        return reverse("carn:demand")


class BaseChargePage(UploadPage):
    roles = EOR
    title = _("Base complementary charges")
    lede = _("What each country pays the transmission owners in a month, before any CARN.")
    schema = BASE_CHARGES

    def back(self) -> Link:
        return Link(DemandPage.title, reverse("carn:demand"))

    def stored(self) -> pd.DataFrame:
        return BASE_CHARGES.frame(BaseCharge.objects.values_list(*BASE_CHARGES.fields))

    def perform(self, form: UploadForm) -> str:
        uploads.upload_base_charges(*self.file_of(form), self.user)
        return reverse("carn:base-charges")


class TemplateFile(Download):
    roles = EOR | OSOM

    def get(self, request: HttpRequest, name: str, extension: Any) -> HttpResponse:
        for schema in (PUBLISHED, DEMAND, BASE_CHARGES):
            if schema.name == name:
                return attachment(template(schema, language(), form=extension), f"{name}.{extension}")
        raise Http404


class OrderPage(FormPage):
    roles = EOR
    title = _("CARN correction by resolution")
    lede = _("Credits one country's complementary charge, and charges the other five by their demand in that month.")
    form_class = OrderForm
    submit = _("Post the correction")
    done = _("The correction is recorded.")

    def back(self) -> Link:
        return Link(_("Correction worksheet"), reverse("carn:worksheet"))

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def perform(self, form: OrderForm) -> str:
        return reverse("carn:month", args=[uploads.order_correction(**form.cleaned_data, user=self.user).month])
