"""The forms of the auctions of transmission rights."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from auctions.rights.calc.case import rows_of
from auctions.rights.calc.inputs import BIDS, EXISTING_RIGHTS
from auctions.rights.calls import MONTHS_AHEAD
from auctions.rights.models import Bid, Call
from auctions.rights.sealed_bids import MOST_BIDS
from auctions.rights.sources import UPLOADS
from portal import clock
from portal.market import AREAS
from portal.months import add_months
from portal.tables.day import NODES
from portal.web import display
from portal.web.forms import DateTimeField, UploadForm
from portal.web.language import say_later
from portal.web.schemas import form_field


class TermsForm(forms.Form):
    closes_at = DateTimeField(label=_("Bids close"))
    loss_factor = forms.FloatField(
        label=_("Loss factor"),
        help_text=_("The most that a bid injects for losses, as a fraction of its award. 0: no losses."),
        min_value=0,
        max_value=1,
        initial=0.1,
    )
    max_bids_per_agent = forms.IntegerField(
        label=_("Bids per agent"), help_text=_("Blank: no cap."), min_value=1, max_value=MOST_BIDS, required=False
    )
    price_group_limits = forms.BooleanField(
        label=_("Transfer limits without netting (4.1) set prices too"),
        help_text=_("EOR leaves them out. With bids in both directions, rights may then go for nothing."),
        required=False,
    )
    allow_sales = forms.BooleanField(label=_("Holders may offer to sell their rights"), required=False)
    allow_financial_rights = forms.BooleanField(
        label=_("Bids may be for financial rights (DFPP)"),
        help_text=_("They are awarded and billed here, but the daily settlement pays no rent on them."),
        required=False,
    )


def _coming_months() -> list[tuple[str, str]]:
    months = [add_months(clock.today(), k) for k in range(1, MONTHS_AHEAD + 1)]
    return [(month.isoformat(), f"{month:%m/%Y}") for month in months]


class CallForm(TermsForm):
    kind = forms.ChoiceField(label=_("Term"), choices=Call.Kind.choices)
    first_month = forms.ChoiceField(label=_("First month"), choices=_coming_months)
    field_order = ["kind", "first_month"]


class InputForm(UploadForm):
    table = forms.ChoiceField(label=_("Table"), choices=[(name, say_later(s.title)) for name, s in UPLOADS.items()])
    field_order = ["table"]


class CloseForm(forms.Form):
    closes_at = DateTimeField(label=_("Bids close"))


class CancelForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=500, widget=forms.Textarea)


class PathForm(forms.Form):
    """As much of a bid as its minimum depends on."""

    injection_node = forms.ChoiceField(label=say_later(BIDS["injection_node"].label))
    withdrawal_node = forms.ChoiceField(label=say_later(BIDS["withdrawal_node"].label))
    kw = form_field(BIDS["mw"])

    def __init__(self, *args: Any, call: Call, **options: Any) -> None:
        super().__init__(*args, **options)
        nodes = rows_of(call.announced(NODES))
        by_area = [(display.area(a), [(n.node, f"{n.node} {n.name}") for n in nodes if n.area == a]) for a in AREAS]
        for end in ("injection_node", "withdrawal_node"):
            self.fields[end].choices = [("", display.MISSING), *by_area]  # type: ignore[attr-defined]


class BidForm(PathForm):
    amount_cents = form_field(BIDS["amount_usd"])
    kind = forms.ChoiceField(label=say_later(BIDS["kind"].label), required=False)
    right = forms.ChoiceField(label=_("Right to sell"), required=False)
    loss_cost_cents = form_field(BIDS["loss_cost_usd"])

    def __init__(self, *args: Any, call: Call, agent: str = "", **options: Any) -> None:
        super().__init__(*args, call=call, **options)
        fields: dict[str, Any] = self.fields
        allowed = {
            Bid.Kind.BUY: True,
            Bid.Kind.BUY_FINANCIAL: call.allow_financial_rights,
            Bid.Kind.SELL: call.allow_sales,
        }
        fields["kind"].choices = [(kind.value, kind.label) for kind in Bid.Kind if allowed[kind]]
        held = [row for row in rows_of(call.announced(EXISTING_RIGHTS)) if row.holder == agent]
        labels = {row.right: f"{row.right}: {row.injection_node} → {row.withdrawal_node}" for row in held}
        fields["right"].choices = [("", display.MISSING), *labels.items()]
        fields["amount_cents"].help_text = _("For all the MW and all the months.")
        fields["loss_cost_cents"].help_text = _(
            "Optional: what you ask for each MW injected for losses. Blank: your own price."
        )
        for name, needed in (
            ("kind", sum(allowed.values()) > 1),
            ("right", call.allow_sales),
            ("loss_cost_cents", call.loss_factor),
        ):
            if not needed:
                del fields[name]
