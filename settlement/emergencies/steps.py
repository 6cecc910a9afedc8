"""EOR records an emergency or a security order, which exempts its periods from the CARN, and corrects or annuls it."""

from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.filings.forms import ReasonForm
from portal.filings.serializers import FilingReasonSerializer
from portal.steps.pages import to_page
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.web.access import EOR
from portal.web.pages import Link
from settlement.emergencies import forms, measures
from settlement.emergencies.models import Measure
from settlement.emergencies.serializers import MeasureCorrectionSerializer, MeasureSerializer


def to_measure(measure: Measure) -> Link:
    return Link(measure.get_kind_display(), measure.get_absolute_url())


RECORD = Step(
    "new",
    "measures/new/",
    EOR,
    _("Record a measure"),
    _("CARN that was already assigned in its periods is credited at once."),
    measures.record,
    form=forms.MeasureForm,
    initial=lambda: {"first_day": clock.today()},
    done=_("The measure is recorded."),
    back=to_page(_("Emergencies and security orders"), "emergencies:list"),
    api=Api(body=MeasureSerializer, answer=MeasureSerializer, status=201),
)
CORRECT = Step(
    "correct",
    "measures/<id:pk>/correct/",
    EOR,
    _("Correct the measure"),
    _("The earlier record stays, as annulled. Only the difference is posted."),
    measures.correct,
    target=Measure,
    form=forms.CorrectionForm,
    initial=vars,
    done=RECORD.done,
    back=to_measure,
    api=Api(
        "measure-correct",
        "Annul a measure, and record another in its place.",
        MeasureCorrectionSerializer,
        MeasureSerializer,
        201,
    ),
)
ANNUL = Step(
    "annul",
    "measures/<id:pk>/annul/",
    EOR,
    _("Annul the measure"),
    _("The CARN of its periods is charged again."),
    measures.annul,
    target=Measure,
    form=ReasonForm,
    back=to_measure,
    api=Api(
        "measure-annul",
        "Annul a measure. The CARN of its periods is charged again.",
        FilingReasonSerializer,
        MeasureSerializer,
        of_target=True,
    ),
)
STEPS = [RECORD, CORRECT, ANNUL]
