"""What EOR and the OS/OMs enter for billing the CARN: published figures, demand, base charges and corrections."""

from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step, Taken
from portal.web.access import EOR, OSOM
from portal.web.forms import UploadForm
from portal.web.pages import Link
from portal.web.rest import UploadSerializer
from settlement.carn import uploads
from settlement.carn.calc.billing import HalfYear
from settlement.carn.forms import ImportForm, OrderForm
from settlement.carn.records import billed_outside, import_published
from settlement.carn.serializers import (
    CarnCorrectionSerializer,
    CarnImportedSerializer,
    CarnImportSerializer,
    MonthsUploadedSerializer,
)


def overview_link(day: date | None = None) -> Link:
    query = f"?half={HalfYear.of(day)}" if day else ""
    return Link(_("CARN accounts"), reverse("carn:overview") + query)


def _imported(taken: Taken) -> Any:
    if not (days := billed_outside(taken.result)):
        return _UPLOADED["done"]
    return _(
        "The file is recorded. Its days that were billed outside Istmo (%(count)s) are billed only for any difference."
    ) % {"count": len(days)}


_UPLOADED: dict[str, Any] = {"submit": _("Upload"), "done": _("The file is recorded.")}
_MONTHS = Api(
    body=UploadSerializer, answer=MonthsUploadedSerializer, status=201, shows=lambda taken: {"months": taken.result}
)

IMPORT = Step(
    "import",
    "settlement/carn/import/",
    EOR,
    _("Import published figures"),
    _("Hourly CARN that EOR has already published, for days with no run. A day in the file replaces its import."),
    import_published,
    form=ImportForm,
    back=overview_link,
    then=lambda taken: overview_link(taken.result[-1]).url,
    api=Api(
        "carn-imports",
        "Imports hourly figures that EOR has published, for days with no run.",
        CarnImportSerializer,
        CarnImportedSerializer,
        201,
        "carn/imports/",
        shows=lambda taken: {"days": taken.result, "billed_elsewhere_days": billed_outside(taken.result)},
        multipart_only=True,
    ),
    submit=_("Upload"),
    done=_imported,
)
UPLOAD_DEMAND = Step(
    "demand",
    "settlement/demand/",
    EOR | OSOM,
    _("National demand"),
    _("Each country's energy in a month. The credits for other countries' CARN are shared by it."),
    uploads.upload_demand,
    form=UploadForm,
    api=_MONTHS,
    **_UPLOADED,
)
UPLOAD_BASE_CHARGES = Step(
    "base-charges",
    "settlement/demand/base-charges/",
    EOR,
    _("Base complementary charges"),
    _("What each country pays the transmission owners in a month, before any CARN."),
    uploads.upload_base_charges,
    form=UploadForm,
    back=to_page(UPLOAD_DEMAND.title, "carn:demand"),
    then=lambda taken: reverse("carn:base-charges"),
    api=_MONTHS,
    **_UPLOADED,
)
CORRECT = Step(
    "order",
    "settlement/carn/correction/order/",
    EOR,
    _("CARN correction by resolution"),
    _("Credits one country's complementary charge, and charges the other five by their demand in that month."),
    uploads.order_correction,
    form=OrderForm,
    submit=_("Post the correction"),
    done=_("The correction is recorded."),
    back=to_page(_("Correction worksheet"), "carn:worksheet"),
    then=lambda taken: reverse("carn:month", args=[taken.result.month]),
    api=Api(body=CarnCorrectionSerializer, answer=CarnCorrectionSerializer, status=201),
)
