"""Checks a call's bids against the guarantees as soon as it closes."""

from contextlib import suppress

from auctions.rights import guarantees
from auctions.rights.models import Call
from auctions.rights.stages import at_stage
from portal import clock
from portal.problems import Refused


def tick() -> None:
    closed = Call.objects.filter(state=Call.State.ANNOUNCED, closes_at__lte=clock.now(), screened_at=None)
    for call in closed.order_by("closes_at"):
        with suppress(Refused), at_stage(call, "closed"):  # It may have been reopened or called off since.
            guarantees.screen(call)
