"""An auction of transmission rights: EOR drafts, announces, clears and publishes a call, and agents bid in it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.rights import calls, clearing_jobs, forms, publication, sealed_bids, sources
from auctions.rights import serializers as shapes
from auctions.rights.models import Call
from portal.accounts.models import User
from portal.steps.pages import go_back, to_page
from portal.steps.routes import Api
from portal.steps.step import Step, Taken
from portal.tables.schema import Schema
from portal.web.access import AGENT, EOR
from portal.web.forms import UploadForm
from portal.web.pages import Link
from portal.web.rest import UploadSerializer

_ONE, _IN_API = "auctions/<slug:code>/", "calls/<slug:code>/"
_ONLY_MULTIPART = {"request": {"multipart/form-data": UploadSerializer}}
_api = partial(Api, answer=shapes.CallSerializer, of_target=True)


def upload_schema(name: str) -> Schema:
    if name not in sources.UPLOADS:
        raise Http404
    return sources.UPLOADS[name]


def _call(user: User, code: str, **more: Any) -> list[Any]:
    return [get_object_or_404(Call.objects.visible_to(user), code=code), *more.values()]


def _standing_bid(user: User, code: str, number: int | None = None) -> list[Any]:
    """The call and, if the address has one, the number of a bid that the agent still has in it."""
    (call,) = _call(user, code)
    return [call, None if number is None else get_object_or_404(sealed_bids.standing(call, user), number=number).number]


def _to(page: str, label: Any = None) -> Callable[..., Link]:
    return lambda call, *more: Link(call.code if label is None else label, reverse(f"calls:{page}", args=[call.code]))


def _then(page: str) -> Callable[[Taken], str]:
    return lambda taken: _to(page)(*taken.targets).url


_OF_CALL: dict[str, Any] = {"target": _call, "back": _to("call")}
_OF_CLEARING: dict[str, Any] = {"target": _call, "back": _to("clearing")}
_TO_LIST, _TO_BIDS = to_page(_("Auctions"), "calls:list"), _to("bids", _("My bids"))

CREATE = Step(
    "new",
    "auctions/new/",
    EOR,
    _("New call"),
    _("It stays a draft, which only EOR sees, until you announce it."),
    calls.create,
    form=forms.CallForm,
    submit=_("Save the draft"),
    back=_TO_LIST,
    then=lambda taken: reverse("calls:inputs", args=[taken.result.code]),
    api=Api(body=shapes.CallSerializer, answer=shapes.CallSerializer, status=201),
)
CHANGE = Step(
    "edit",
    f"{_ONE}edit/",
    EOR,
    _("Change the terms"),
    None,
    calls.change,
    form=forms.TermsForm,
    initial=vars,
    submit=_("Save"),
    api=_api(method="put", body=shapes.CallTermsSerializer),
    **_OF_CALL,
)
DISCARD = Step.button(
    "discard", f"{_ONE}discard/", EOR, calls.discard, target=_call, back=_TO_LIST, api=Api(method="delete", status=204)
)
UPLOAD_INPUT = Step(
    "inputs",
    f"{_ONE}inputs/",
    EOR,
    None,
    None,
    lambda call, table, **file: sources.upload(call, upload_schema(table), **file),
    target=_call,
    form=forms.InputForm,
    back=_to("inputs"),
    api=Api(
        body=UploadSerializer,
        answer=shapes.CallJobSerializer,
        shows=lambda taken: {"job": taken.result and taken.result.pk},
        schema=_ONLY_MULTIPART,
    ),
)
REMOVE_INPUT = Step.button(
    "remove-input",
    f"{_ONE}inputs/<slug:table>/remove/",
    EOR,
    lambda call, table, user: sources.remove(call, upload_schema(table), user),
    then=_then("inputs"),
    api=Api(method="delete", status=204),
    **_OF_CALL,
)
USE_PUBLISHED_DAYS = Step.button(
    "use-days",
    f"{_ONE}use-published-days/",
    EOR,
    sources.use_published_days,
    target=_call,
    back=_to("inputs"),
    api=Api(
        "call-use-days",
        "Take a draft's past prices from the days published here.",
        answer=shapes.CallJobSerializer,
        status=202,
        address=f"{_IN_API}use-published-days/",
        shows=lambda taken: {"job": taken.result.pk},
    ),
)
ANNOUNCE = Step.button(
    "announce",
    f"{_ONE}announce/",
    EOR,
    calls.announce,
    done=_("The call is announced, and open for bids."),
    api=_api(
        "call-announce",
        "Publish a draft's capacities, minimum prices and existing rights, and open it for bids.",
        address=f"{_IN_API}announce/",
    ),
    **_OF_CALL,
)
MOVE_CLOSE = Step(
    "move-close",
    f"{_ONE}move-close/",
    EOR,
    _("Move the close"),
    _("Every agent is told."),
    calls.move_close,
    form=forms.CloseForm,
    initial=vars,
    submit=_("Save"),
    api=_api(
        "call-close", "Close the bids now, or move the close.", shapes.CallCloseSerializer, address=f"{_IN_API}close/"
    ),
    **_OF_CALL,
)
CLOSE_NOW = Step.button(
    "close", f"{_ONE}close/", MOVE_CLOSE.roles, partial(MOVE_CLOSE.perform, closes_at=None), **_OF_CLEARING
)
CANCEL = Step(
    "cancel",
    f"{_ONE}cancel/",
    EOR,
    _("Call off the auction"),
    _("Its bids stay sealed, and the reason is public. This cannot be undone."),
    calls.cancel,
    form=forms.CancelForm,
    initial=vars,
    api=_api(
        "call-cancel",
        "Call off an auction. Its bids stay sealed.",
        shapes.CallCancellationSerializer,
        address=f"{_IN_API}cancel/",
    ),
    **_OF_CALL,
)
CLEAR = Step.button(
    "clear",
    f"{_ONE}clear/",
    EOR,
    clearing_jobs.start,
    api=Api(answer=shapes.CallClearingSerializer, status=202),
    **_OF_CLEARING,
)
PUBLISH = Step.button(
    "publish",
    f"{_ONE}publish/",
    EOR,
    publication.publish,
    done=_("The result is published, and its rights are in the registry."),
    then=_then("results"),
    api=_api(
        "call-publish",
        "Publish the latest clearing. Refused unless it passed the verification.",
        address=f"{_IN_API}publish/",
    ),
    **_OF_CLEARING,
)

PLACE_BID = Step(
    "new-bid",
    f"{_ONE}bids/new/",
    AGENT,
    None,
    _("Nobody else sees it before the result is published. You can amend or withdraw it until the close."),
    lambda call, number, /, user, **bid: sealed_bids.place(call, user, bid, number),
    target=_standing_bid,
    form=forms.BidForm,
    submit=_("Send the sealed bid"),
    done=_("Your bid is recorded, and sealed."),
    back=_TO_BIDS,
    then=go_back,
    api=Api(body=shapes.BidSerializer, answer=shapes.BidSerializer, status=201),
)
AMEND_BID = replace(
    PLACE_BID,
    name="bid",
    address=f"{_ONE}bids/<id:number>/",
    api=Api(method="put", body=shapes.BidSerializer, answer=shapes.BidSerializer),
)
WITHDRAW_BID = Step.button(
    "withdraw",
    f"{_ONE}bids/<id:number>/withdraw/",
    AGENT,
    lambda call, number, user: sealed_bids.withdraw(call, user, number),
    target=_call,
    done=_("The bid is withdrawn."),
    back=_TO_BIDS,
    api=Api(method="delete", status=204, target=_standing_bid),
)
UPLOAD_BIDS = Step(
    "bids",
    f"{_ONE}bids/",
    AGENT,
    None,
    None,
    sealed_bids.upload,
    target=_call,
    form=UploadForm,
    done=_("Your bids are now those of the file."),
    back=_TO_BIDS,
    api=Api(
        "call-bids-upload",
        "Replace all of the caller's bids with those of a file.",
        UploadSerializer,
        shapes.BidSerializer,
        address=f"{_IN_API}bids/upload/",
        many=True,
        schema=_ONLY_MULTIPART,
    ),
)
STEPS = [
    *(CREATE, CHANGE, DISCARD, UPLOAD_INPUT, REMOVE_INPUT, USE_PUBLISHED_DAYS, ANNOUNCE, MOVE_CLOSE, CLOSE_NOW),
    *(CANCEL, CLEAR, PUBLISH, PLACE_BID, AMEND_BID, WITHDRAW_BID, UPLOAD_BIDS),
]
