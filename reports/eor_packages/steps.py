"""Anyone signed in has EOR's published predispatch recomputed, and compared with EOR's own reports."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.web.access import SIGNED_IN
from reports.eor_packages import checks
from reports.eor_packages.forms import CheckForm, given
from reports.eor_packages.serializers import PackageCheckSerializer, PackageUploadSerializer


def _with_files(route: Any, sent: dict[str, Any]) -> dict[str, Any]:
    files = {name: given(sent[name]) for name in ("package", "rights") if name in sent}
    return sent | files | {"reports": [given(file) for file in sent["reports"]]}


CHECK = Step(
    "upload",
    "package-checks/new/",
    SIGNED_IN,
    _("Check a package"),
    _("Nothing here changes the books."),
    checks.start,
    form=CheckForm,
    submit=_("Compute and compare"),
    back=to_page(_("Check EOR's figures"), "packages:checks"),
    api=Api(
        description="Start a check, and follow it by its `job`. A repeat gives the same check.",
        body=PackageUploadSerializer,
        answer=PackageCheckSerializer,
        status=202,
        prepare=_with_files,
    ),
)
