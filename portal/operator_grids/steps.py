"""An OS/OM files a grid. The API takes the same tables as files, at `days/DAY/submissions/KIND/`."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from portal.operator_grids.forms import LimitsGridForm, OperatorGridForm
from portal.operator_grids.sheet import file_typed
from portal.steps.step import Step
from portal.submissions.models import SubmissionKind
from portal.web.access import OSOM


def _typing(kind: SubmissionKind, lede: Any, form: Any = OperatorGridForm) -> Step:
    return Step(kind.value, f"operator/{kind.value}/", OSOM, kind.label, lede, file_typed, form=form, submit=_("Send"))


LIMITS = _typing(
    SubmissionKind.LIMITS,
    _("A minimum is zero or negative: it limits the flow the other way. An hour left blank has no limit of yours."),
    LimitsGridForm,
)
OUTAGES = _typing(
    SubmissionKind.OUTAGES,
    _("Type X where a line is out, or its lower limit each way. Approved maintenance is added by itself."),
)
NATIONAL = _typing(SubmissionKind.NATIONAL, _("Generation and demand by node. A blank cell counts as zero."))
STEPS = [LIMITS, OUTAGES, NATIONAL]
