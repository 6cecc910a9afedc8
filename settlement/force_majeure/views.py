"""The pages of force majeure dossiers."""

from typing import Any

import django_filters
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _

from portal.autosave.pages import Autosaved
from portal.days.pages import chosen_day
from portal.filings.pages import MatterPage, MatterTable, OfMatter, SubjectColumn
from portal.filings.views import PARTIES
from portal.web import display
from portal.web.access import CRIE, EOR
from portal.web.columns import NumberColumn, SearchFilter
from portal.web.pages import Link, ListPage
from settlement.force_majeure import amounts, dossiers, forms, steps
from settlement.force_majeure.models import RULED, UNDECIDED, Dossier, DossierState


class DossierTable(MatterTable):
    title = SubjectColumn()
    assigned = NumberColumn(_("CARN concerned (USD)"), empty_values=(), orderable=False)

    class Meta:
        model = Dossier
        fields = ("code", "title", "area", "event_day", "assigned", "state")

    def render_assigned(self, record: Dossier) -> str:
        return display.usd(amounts.stake_of(record).assigned_cents)


class DossierFilter(django_filters.FilterSet):
    search = SearchFilter("code", "title")

    class Meta:
        model = Dossier
        fields = ("search", "area", "state")


class DossierList(ListPage):
    roles = PARTIES
    title = _("Force majeure")
    lede = _("An OS/OM files, EOR gives its opinion, and CRIE rules. Until then the area is billed its CARN.")
    empty = _("There is no dossier.")
    template_name = "force_majeure/list.html"
    model = Dossier
    table_class = DossierTable
    table_pagination = {"per_page": 20}
    filterset_class = DossierFilter

    def actions(self) -> list[Link]:
        return [Link(_("New dossier"), reverse("force_majeure:new"), True)] if self.user.area else []

    def unclaimed(self) -> list[Any]:
        return amounts.unclaimed_days(self.user.area) if self.user.area else []


def _to_list() -> Link:
    return Link(DossierList.title, reverse("force_majeure:list"))


class DraftForm(Autosaved):
    template_name = "force_majeure/form.html"
    hours_help = _("Saving the draft shows the money at stake, and gives more rows.")

    def get_form(self, form_class: Any = None) -> forms.DossierForm:
        return forms.DossierForm(self.user.area, **self.get_form_kwargs())


class NewDossier(DraftForm):
    step = steps.OPEN

    def get_initial(self) -> dict[str, Any]:
        if not (day := chosen_day(self.request)):
            return {}
        # The indicative figures are kept in the package above this one.
        attributed_hours = import_string("reports.restrictions.claims.attributed_hours")
        area = self.user.area
        return {"event_day": day, "hours": amounts.owed_hours(area, day) or attributed_hours(area, day)}


class OfDossier(OfMatter):
    model = Dossier


class EditDossier(OfDossier, DraftForm):
    step = steps.EDIT


class DossierPage(OfDossier, MatterPage):
    template_name = "force_majeure/dossier.html"
    stages = (
        (_("The OS/OM files"), (DossierState.DRAFT,)),
        (_("EOR's opinion"), (DossierState.FILED,)),
        (_("CRIE's ruling"), (DossierState.FORWARDED,)),
    )
    finished = RULED

    @property
    def title(self) -> str:
        return self.matter.title

    @property
    def lede(self) -> str:
        dossier = self.matter
        parts = dossier.code, dossier.get_area_display(), dossier.get_cause_display(), f"{dossier.event_day:%d/%m/%Y}"
        return " · ".join(filter(None, parts))

    def back(self) -> Link:
        return _to_list()

    def actions(self) -> list[Link]:
        state, role = self.matter.state, self.user.role
        offered = (
            (self.is_own and state in UNDECIDED, _("Withdraw the dossier"), "withdraw", False),
            (self.is_own and state == DossierState.DRAFT, _("Edit the draft"), "edit", False),
            (role in EOR and state == DossierState.FILED, _("Forward to CRIE"), "forward", True),
            (role in CRIE and state == DossierState.FORWARDED, _("Record the ruling"), "rule", True),
            (role in CRIE and state in RULED, _("Replace the ruling"), "rule", False),
        )
        return [Link(label, self.address(route), primary) for shown, label, route, primary in offered if shown]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        dossier = self.matter
        return super().get_context_data(
            stake=amounts.stake_of(dossier),
            gaps=dossiers.gaps(dossier) if dossier.state == DossierState.DRAFT else [],
            rulings=[(ruling, amounts.adjustments_of(ruling)) for ruling in dossier.rulings.reverse()],
        )


class RuleOnDossier(OfDossier, Autosaved):
    step = steps.RULE
    template_name = "force_majeure/form.html"
    hours_help = _("The periods to exempt, if it is force majeure. They may differ from those claimed.")
