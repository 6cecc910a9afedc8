"""The pages on which a participant sends a day's files, and sees which stand and whether its declarations match."""

from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role
from portal.days.models import MarketDay, Run, next_open_day
from portal.days.pages import ChosenDay, OnDay
from portal.registry.models import Contract, Right, agents_of
from portal.sample import invented_day
from portal.steps.pages import StepPage
from portal.submissions import current_files, forms, samples, steps
from portal.submissions.blanks import FORMS, blank_file
from portal.submissions.calc.matching import PARTIES, Match
from portal.submissions.models import BIDS, KINDS_OF, SubmissionKind
from portal.submissions.steps import SENDERS
from portal.web.access import AGENT, OSOM
from portal.web.downloads import attachment
from portal.web.language import language
from portal.web.pages import Download, Link, Page

_HINTS = {
    SubmissionKind.DECLARATIONS: _(
        "In EOR's workbook or XML layout, or as a plain table. Both parties must declare the same."
    ),
    SubmissionKind.OFFERS: _("Blocks of injection or withdrawal, by period and node."),
    SubmissionKind.NATIONAL: _("Generation and demand by period and node."),
    SubmissionKind.OUTAGES: _(
        "Lines out of service or with a lower limit. Approved maintenance requests are added by themselves."
    ),
    SubmissionKind.LIMITS: _("The minimum and maximum of each border and total, by period."),
}


class NextDay(ChosenDay):
    roles = SENDERS
    route = "submissions:day"

    def default_day(self) -> date:
        return next_open_day()


class InDay(OnDay):
    user: Any

    def back(self) -> Link | None:
        return steps.to_day(self.day)

    @property
    def kind(self) -> SubmissionKind:
        return steps.kind_for(self.user, self.kwargs["kind"])

    def blank(self, form: str) -> HttpResponse:
        if form not in FORMS[self.kind]:
            raise Http404
        content = blank_file(self.user, self.day, self.kind, form, language())
        return attachment(content, f"{self.kind}-{self.user.organisation.code}-{self.day}.{form}")


class Day(OnDay, Page):
    roles = SENDERS
    template_name = "submissions/day.html"
    lede = _("Each file replaces your last one of its kind. The last valid file received before the gate counts.")

    @property
    def title(self) -> str:
        return _("Submissions for %(day)s") % {"day": f"{self.day:%d/%m/%Y}"}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        gate, user = MarketDay.of(self.day), self.user
        return super().get_context_data(
            gate=gate,
            may_send=gate.is_open or user.role == Role.EOR,
            cards=[self._card(kind) for kind in KINDS_OF[user.role]],
            matches=None if user.role == Role.EOR else current_files.matches(self.day, agents_of(user)),
            run=Run.objects.current().filter(date=self.day).first(),
        )

    def _card(self, kind: SubmissionKind) -> dict[str, Any]:
        organisation = self.user.organisation
        if self.user.role == Role.AGENT:
            file = current_files.files_by_agent(self.day, kind).get(organisation.code)
        else:
            file = next((f for f in current_files.last_files(self.day, kind) if f.organisation == organisation), None)
        sample = settings.DEMO and kind in BIDS
        failed = current_files.failed_correction(self.day, kind, self.user)
        card = {"kind": kind, "hint": _HINTS[kind], "forms": FORMS[kind], "sample": sample}
        return card | {"file": file, "failed": failed}


class Upload(InDay, StepPage):
    step = steps.UPLOAD

    @property
    def title(self) -> Any:
        return self.kind.label

    @property
    def lede(self) -> Any:
        return _HINTS[self.kind]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(kind=self.kind, **kwargs)


class Blank(InDay, Download):
    roles = SENDERS

    def get(self, request: HttpRequest, form: str, **kwargs: Any) -> HttpResponse:
        return self.blank(form)


class Sample(InDay, Download):
    """In the demo, a file that agrees with what the other invented agents have sent."""

    roles = AGENT | OSOM

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if not settings.DEMO or self.kind not in BIDS or not MarketDay.of(self.day).is_open:
            raise Http404
        case, agents = invented_day(self.day), agents_of(self.user)
        if self.kind == SubmissionKind.OFFERS:
            return attachment(samples.offers_file(case, agents), f"ofertas-inventadas-{self.day}.csv")
        return attachment(samples.declaration_file(case, agents, "workbook"), f"declaracion-inventada-{self.day}.xlsx")


class TypeIn(InDay, StepPage):
    step = steps.TYPE_IN
    template_name = "submissions/type.html"

    @property
    def title(self) -> str:
        return _("Declare contract %(contract)s") % {"contract": self.contract.contract}

    @cached_property
    def pair(self) -> Match:
        """Both parties' declarations of the contract, which is registered or was declared by its metering points."""
        for pair in current_files.matches(self.day, agents_of(self.user)):
            if pair.contract == self.request.GET.get("contract"):
                return pair
        raise Http404

    @cached_property
    def terms(self) -> dict[str, Any]:
        own = getattr(self.pair, self.party)
        return own.terms if own else self.pair.terms

    @cached_property
    def contract(self) -> Contract:
        return Contract(**{name: self.terms[name] for name in Contract.schema.fields})

    @cached_property
    def parties(self) -> list[str]:
        return [party for party in PARTIES if self.pair.terms[party] in agents_of(self.user)]

    @cached_property
    def party(self) -> str:
        """The party for which the user declares. An OS/OM may speak for both, and types for one at a time."""
        if (party := self.request.GET.get("party", self.parties[0])) not in self.parties:
            raise Http404
        return party

    @property
    def agent(self) -> str:
        return self.terms[self.party]

    @property
    def payer(self) -> str:
        return self.terms[self.terms["charge_payer"]]

    @property
    def other_party(self) -> dict[str, str] | None:
        others = [party for party in self.parties if self.terms[party] != self.agent]
        return {"party": others[0], "agent": self.terms[others[0]]} if others else None

    @cached_property
    def right(self) -> Right | None:
        return Right.objects.on(self.day).filter(right=self.contract.right).first()

    def matches(self) -> list[Match]:
        return [self.pair]

    def get_form_kwargs(self) -> dict[str, Any]:
        # An agent may be both parties, and each of its two statements then has some of its offers.
        own = [side for side in (self.pair.seller, self.pair.buyer) if side and side.agent == self.agent]
        standing = replace(own[0], blocks=[block for side in own for block in side.blocks]) if own else None
        blocks = forms.block_columns(self.terms, self.party, standing)
        rows = {"initial": forms.initial_ranges(standing), "form_kwargs": {"right": self.right, "blocks": blocks}}
        return super().get_form_kwargs() | rows

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """`add` draws the form again with what was typed and more rows, and files nothing."""
        if "add" not in request.POST:
            return super().post(request, *args, **kwargs)
        typed = request.POST.copy()
        rows = self.get_form().total_form_count() + forms.Ranges.extra
        typed["form-TOTAL_FORMS"] = str(min(rows, forms.Ranges.max_num))
        options: dict[str, Any] = self.get_form_kwargs() | {"data": typed}
        form = forms.Ranges(**options)
        return self.render_to_response(self.get_context_data(form=form))

    def values(self, form: Any) -> dict[str, Any]:
        return {"declaration": form.statement(self.terms, self.party), "agent": self.agent}
