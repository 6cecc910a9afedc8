"""The forms of disturbance reports."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.disturbances.calc.content import ITEMS
from portal.disturbances.calc.sections import DIAGRAMS, KINDS, NOTICE, sections_of
from portal.disturbances.calc.sheets import CAUSES, TIMES
from portal.disturbances.delivery import SENT_FROM
from portal.disturbances.models import Disturbance
from portal.filings.forms import ProseField
from portal.steps.attachments import AttachmentsField
from portal.tables.schema import Schema
from portal.web import display
from portal.web.forms import AREA_CHOICES, DateTimeField, MwField
from portal.web.language import say, say_later
from portal.web.schemas import form_for


class ReferencesForm(forms.Form):
    title = forms.CharField(label=_("Title"), max_length=200)
    began_at = DateTimeField(label=_("Began"), help_text=_("In UTC−6."))


class RequestForm(ReferencesForm):
    area = forms.ChoiceField(label=_("Responsible OS/OM"), choices=[("", display.MISSING), *AREA_CHOICES])


class DraftForm(ReferencesForm):
    """The sections of the next report. Each, like each of its diagrams and sheets, may be marked as unknown."""

    total_demand_kw = MwField(label=_("Total demand before the fault (MW)"), min_value=0, required=False)
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, disturbance: Disturbance, **options: Any) -> None:
        super().__init__(**options)
        self.initial = {name: getattr(disturbance, name) for name in self.fields} | disturbance.sections
        self.initial |= {f"no_{item}": True for item in disturbance.no_information}
        self.sections, self.items = sections_of(disturbance.next_kind), {}
        is_notice = disturbance.next_kind == NOTICE
        for section in self.sections:
            label = f"{'' if is_notice else section.number} {say(section.title)}".strip()
            self.fields[section.key] = ProseField(label, help_text=say(section.guide), required=False)
            self.items[section.key] = [
                *filter(None, (section.key, section.diagram)),
                *(() if is_notice else section.sheets),
            ]
            for item in self.items[section.key]:
                box = _("No information") if item == section.key else _("Not available: %s") % say(ITEMS[item])
                self.fields[f"no_{item}"] = forms.BooleanField(label=box, required=False)

    def groups(self) -> list[tuple[Any, list[Any]]]:
        return [(self[key], [self[f"no_{item}"] for item in items]) for key, items in self.items.items()]

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        for key in self.items:
            if given.get(key) and given.get(f"no_{key}"):
                self.add_error(key, _("It has text, but is marked as having no information."))
        return given

    def changes(self) -> dict[str, Any]:
        """What the user wrote in the report, as the arguments of `save_draft`."""
        given = self.cleaned_data
        return {name: given[name] for name in self.base_fields} | {
            "sections": {key: given[key] for key in self.items},
            "no_information": [item for item in ITEMS if given.get(f"no_{item}")],
        }


def row_form(schema: Schema) -> type[forms.Form]:
    form = form_for(schema)
    form.base_fields.pop("ens_mwh", None)
    for name, field in form.base_fields.items():
        if name in TIMES:
            field.widget.attrs["placeholder"] = "14:32:05.120" if name == "time" else "14:50:00"
        if isinstance(field, forms.ChoiceField):
            field.choices = [("", display.MISSING), *((cause, say_later(text)) for cause, text in CAUSES.items())]
    return form


class SendForm(forms.Form):
    kind = forms.ChoiceField(label=_("Send as"), widget=forms.RadioSelect)

    def __init__(self, disturbance: Disturbance, **options: Any) -> None:
        super().__init__(**options)
        kinds = [kind for kind in reversed(KINDS) if disturbance.state in SENT_FROM[kind]]
        field: Any = self.fields["kind"]
        field.choices, field.initial = [(kind, say(KINDS[kind])) for kind in kinds], next(iter(kinds), None)
        if len(kinds) > 1:
            field.help_text = _("A provisional report gives seven more working days for further studies.")


class InviteForm(forms.Form):
    areas = forms.MultipleChoiceField(label=_("Countries"), choices=AREA_CHOICES, widget=forms.CheckboxSelectMultiple)


class NoteForm(forms.Form):
    text = ProseField(_("Text"))


class PublishForm(forms.Form):
    text = ProseField(_("EOR's observations"), required=False, help_text=_("They are published with the report."))


class PartForm(forms.Form):
    part = forms.ChoiceField(
        label=_("What the files are"),
        choices=[
            ("", _("Records, oscillograms and documents")),
            *((key, say_later(text)) for key, text in DIAGRAMS.items()),
        ],
        required=False,
        help_text=_("A diagram that is an image is drawn in the Word and PDF reports."),
    )
    files: Any = AttachmentsField(required=True)
