"""The pages on which an agent sees and types a day's declarations and offers, hour by hour."""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.accounts.models import Role
from portal.days.models import MarketDay, Run, next_open_day
from portal.market import PERIODS
from portal.problems import BadInput, Problem, Refused
from portal.registry.models import Node
from portal.steps.pages import StepButton, StepPage
from portal.submissions import current_files, grid_steps, standing_orders, tomorrow
from portal.submissions.checks import NO_NODE, SEE_NODES
from portal.submissions.contract_sheet import Cells, ContractSheet
from portal.submissions.intake import STALE
from portal.submissions.models import KINDS_OF, Submission, SubmissionKind
from portal.submissions.offer_sheet import OfferBlock, OfferSheet, blocks_in
from portal.submissions.own_bids import valid_on
from portal.tables.cells import parse_cell
from portal.tables.day import OFFERS
from portal.tables.faults import BadCell, shown
from portal.text import Text
from portal.web import charts
from portal.web.forms import DateField
from portal.web.hour_grid import HourGrid, HourRow, cell_text
from portal.web.language import say

_NOTHING_TO_COPY = Text(
    "There is nothing to copy from {day:%d/%m/%Y}. The grid shows what counts now.",
    "No hay nada que copiar del {day:%d/%m/%Y}. La cuadrícula muestra lo que cuenta ahora.",
)
_COPIED = Text(
    "The grid has the figures of {day:%d/%m/%Y}. They do not count until you send them.",
    "La cuadrícula tiene las cifras del {day:%d/%m/%Y}. No cuentan hasta que las envíe.",
)
_CODE_TAKEN = Text("There is already an offer «{offer}».", "Ya hay una oferta «{offer}».")
_OTHER_CODE = Text("Choose another code, or add a block to it.", "Elija otro código, o agréguele un bloque.")


def date_in(request: Any, name: str) -> date | None:
    """The day in a parameter of the address. One that cannot be read is a 400, and never some other day."""
    try:
        return DateField(required=False).clean(request.GET.get(name))
    except ValidationError:
        raise BadRequest(name) from None


class BidsPage(StepPage):
    """A grid of one kind of bids. It shows what counts, with whatever was typed or copied laid over it."""

    kind: SubmissionKind
    sheet: Any
    is_stale = False

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        self.typed: dict[str, Any] = {}
        self.notes: list[str] = []
        self.agent = self.user.organisation.code
        # Read before the figures: whatever is filed in between then makes the page stale, and not the other way round.
        self.version = current_files.version(self.day, self.kind, self.user)
        self.cells: Cells = self.sheet.cells(standing_orders.planned_bids(self.user, self.day, self.kind))
        return super().dispatch(request, *args, **kwargs)

    @cached_property
    def day(self) -> date:
        return date_in(self.request, "date") or next_open_day()

    @cached_property
    def targets(self) -> list[Any]:
        return [self.day, self.kind]

    @cached_property
    def gate(self) -> MarketDay:
        return MarketDay.of(self.day)

    @property
    def is_open(self) -> bool:
        return self.gate.offers_may_change if self.kind == SubmissionKind.OFFERS else self.gate.is_open

    @property
    def keys(self) -> list[str]:
        return [*self.cells, *self.typed]

    @cached_property
    def grid(self) -> HourGrid:
        return HourGrid(self.title, list(self._rows()), self.typed)

    def _rows(self) -> Iterator[HourRow]:
        # What is posted just after the gate is read all the same, to get the receipt that says it was late.
        for row in self.sheet.rows(self.cells, self.keys, self.is_open or self.request.method == "POST"):
            yield row
            if self.is_stale and row.editable and self.typed.get(row.key) not in (None, _texts(row)):
                marked: dict[str, Any] = {"compares": row.key, "differs": _("It differs from what counts now")}
                yield HourRow(f"now-{row.key}", _("↳ Counts now"), row.values, row.column, row.group, **marked)

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if (source := date_in(request, "copy")) and self.is_open:
            bids, lost = valid_on(self.day, self.kind, standing_orders.planned_bids(self.user, source, self.kind))
            self.notes += [say((_COPIED if bids else _NOTHING_TO_COPY).format(day=source))]
            self.notes += [say(problem.as_text()) for problem in lost]
            if copied := self.sheet.cells(bids):
                rows = self.sheet.rows(copied, [*self.cells, *copied], True)
                self.typed = {row.key: _texts(row) for row in rows if row.editable}
        return super().get(request, *args, **kwargs)

    def take_in(self, given: dict[str, Any]) -> None:
        """Keep what was posted, so that the page shows it again whatever happens next."""
        self.typed, self.version = dict(given.get("cells", {})), given.get("version", "")

    def add_new(self, given: dict[str, Any]) -> None:
        """Add the rows of a new contract or offer. Raises `BadInput`."""
        raise NotImplementedError

    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        (form := self.get_form()).is_valid()
        given, problems = form.cleaned_data, []
        try:
            self.take_in(given)
            if request.POST.get("add") == "new":
                self.add_new(given)
            elif "add" in request.POST and given.get("block") in dict(self.sheet.additions(self.keys)):
                self.typed[given["block"]] = [""] * len(PERIODS)
            elif "add" not in request.POST and form.is_valid() and (address := self.send(given)):
                return redirect(address)
        except BadInput as error:
            problems = error.problems
        except Refused as error:
            form.add_error(None, say(error.reason))
            if error.reason == STALE:
                self.is_stale, self.version = True, current_files.version(self.day, self.kind, self.user)
                self.cells = self.sheet.cells(standing_orders.planned_bids(self.user, self.day, self.kind))
                del self.grid
        return self.render_to_response(self.get_context_data(form=form, problems=problems))

    def send(self, given: dict[str, Any]) -> str | None:
        """Send the grid, and return where to go. With errors the page stays, and so does what was typed."""
        values = {"bids": self.sheet.read(self.grid), "seen": self.version}
        receipts = self.step.take(self.targets, self.user, values | {n: given[n] for n in ("through", "repeats")})
        if receipts[-1].state == Submission.State.REJECTED and len(receipts) == 1:
            return None
        if len(receipts) > 1 and (rejected := [each for each in receipts if each.state == Submission.State.REJECTED]):
            raise BadInput(grid_steps.problems_of(rejected))
        if given["repeats"] and values["bids"] and receipts[-1].state == Submission.State.ACCEPTED:
            messages.success(self.request, _("It will repeat every day until you change it."))
        if len(receipts) > 1 or receipts[0].state == Submission.State.LATE:
            return receipts[0].get_absolute_url()
        messages.success(self.request, _("Sent. Receipt %(number)s counts for the day.") % {"number": receipts[0].pk})
        return grid_steps.to_grid(self.day, self.kind).url

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            grid=self.grid,
            additions=self.sheet.additions(self.keys),
            filed=tomorrow.filed(self.user, self.day, self.kind),
            panels=tomorrow.panels(self.user, self.day),
            run=Run.objects.current().filter(date=self.day).first(),
            day_before=self.day - timedelta(days=1),
            address=grid_steps.to_grid(self.day, self.kind).url,
            **kwargs,
        )


def _texts(row: HourRow) -> list[str]:
    return [cell_text(row.column, row.values.get(period), True) for period in PERIODS]


class ContractsPage(BidsPage):
    step = grid_steps.SEND_CONTRACTS
    kind = SubmissionKind.DECLARATIONS
    template_name = "submissions/contracts.html"
    submit = _("Send the declaration")

    @property
    def title(self) -> str:
        return _("Contracts for %(day)s") % {"day": f"{self.day:%d/%m/%Y}"}

    @cached_property
    def sheet(self) -> ContractSheet:
        return ContractSheet(self.agent, self.day)

    def by_points(self) -> str:
        return json.dumps(self.sheet.by_points)

    def take_in(self, given: dict[str, Any]) -> None:
        super().take_in(given)
        for contract in given.get("by_points", ()):
            self.sheet.add_by_points(*contract, again=True)

    def add_new(self, given: dict[str, Any]) -> None:
        injection, withdrawal = (given.get(name, "") for name in ("injection_point", "withdrawal_point"))
        self.sheet.add_by_points(injection, withdrawal, given.get("payer") or "seller")

    def unmatched(self) -> list[dict[str, Any]]:
        """Each contract that does not match, with the address that adopts the other party's figures if it has any."""
        return [
            {"pair": pair, "theirs": (theirs := self.sheet.theirs(code)), "adopt": theirs and self._adoption(pair)}
            for code, pair in self.sheet.matches.items()
            if pair.is_unmatched
        ]

    def _adoption(self, pair: Any) -> str:
        query = {"contract": pair.contract, "seen": pair.version}
        return reverse("submissions:adopt", args=[self.day], query=query)

    def matched(self) -> list[str]:
        return [code for code, pair in self.sheet.matches.items() if pair.state == "matched"]


class OffersPage(BidsPage):
    step = grid_steps.SEND_OFFERS
    kind = SubmissionKind.OFFERS
    template_name = "submissions/offers.html"
    submit = _("Send the offers")

    @property
    def title(self) -> str:
        return _("Offers for %(day)s") % {"day": f"{self.day:%d/%m/%Y}"}

    @cached_property
    def sheet(self) -> OfferSheet:
        return OfferSheet(self.agent, self.day)

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["node"].widget.attrs["list"] = "own-nodes"
        return form

    def chart_layout(self) -> dict[str, Any]:
        axes = {"xaxis": {"title": {"text": "MW"}}, "yaxis": {"title": {"text": "USD/MWh"}, "rangemode": "tozero"}}
        return charts.specification({"data": [], "layout": axes | {"height": 190, "showlegend": True}})["layout"]

    def nodes(self) -> Any:
        own = tomorrow.nodes_of(self.agent, self.day)
        return Node.objects.on(self.day).filter(node__in=own, area=self.user.organisation.area).order_by("node")

    def add_new(self, given: dict[str, Any]) -> None:
        node, taken = given.get("node", ""), {block.offer for block in blocks_in(self.keys)}
        offer = given.get("offer") or next(f"O{n}" for n in range(1, len(taken) + 2) if f"O{n}" not in taken)
        if not Node.objects.on(self.day).filter(node=node).exists():
            raise BadInput([Problem(NO_NODE.format(node=shown(node)), SEE_NODES)])
        try:
            offer = parse_cell(OFFERS["offer"], offer)
        except BadCell as bad:
            raise BadInput([bad.problem(offer)]) from None
        if offer in taken:
            raise BadInput([Problem(_CODE_TAKEN.format(offer=offer), _OTHER_CODE)])
        self.typed[OfferBlock(offer, node, given.get("side") or "injection", "", 1).key()] = [""] * len(PERIODS)


class Adopt(StepButton):
    step = grid_steps.ADOPT

    def perform(self) -> str:
        return self.take({name: self.request.GET.get(name, "") for name in ("contract", "seen")})


class SeveralDays(StepPage):
    step = grid_steps.SEND_FOR_DAYS
    template_name = "submissions/several_days.html"

    @cached_property
    def day(self) -> date:
        return date_in(self.request, "date") or next_open_day()

    def get_initial(self) -> dict[str, Any]:
        return {"kind": self.request.GET.get("kind")}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"kinds": KINDS_OF[self.user.role]}

    def orders(self) -> Any:
        return standing_orders.in_force(self.user) if self.user.role == Role.AGENT else None
