"""Finds receipts by their number, day or file, and the contracts that were declared without being registered."""

import re
from collections.abc import Iterator

from django.db.models import Max, Q
from django.urls import reverse

from portal.accounts.models import User
from portal.registry.models import Contract, agents_of
from portal.submissions.models import Declared, Submission
from portal.text import Text
from portal.web.finder import Hit, Hits, SearchQuery
from portal.web.language import say

_RECEIPTS = Text("Receipts", "Acuses")
_RECEIPT = Text("Receipt {number}", "Acuse {number}")
_DECLARED = Text("Contracts declared for a day", "Contratos declarados para un día")
_LAST = Text("Last declared for {day:%d/%m/%Y}", "Declarado por última vez para el {day:%d/%m/%Y}")
_NUMBER = re.compile(r"(?:acuse|receipt)?(?:no?)?([0-9]{1,9})")


def found(query: SearchQuery, user: User) -> Iterator[Hits]:
    yield _receipts(query, user)
    if not user.is_regional:
        yield _unregistered(query, user)


def _receipts(query: SearchQuery, user: User) -> Hits:
    """A file's name may say what is in it, so only its own sender finds it by that."""
    if day := query.day:
        wanted = Q(day=day)
    else:
        wanted = Q(organisation=user.organisation, original__name__icontains=query.typed)
        if number := _NUMBER.fullmatch(query.whole):
            wanted = Q(pk=number[1])
    rows = Submission.objects.visible_to(user).filter(wanted).select_related("organisation")
    hits = (
        Hit(
            say(_RECEIPT.format(number=row.pk)),
            row.get_absolute_url(),
            f"{row.get_kind_display()} · {row.organisation.code} · {row.day:%d/%m/%Y} · {row.get_state_display()}",
        )
        for row in rows.only("kind", "day", "state", "organisation__code")[:50]
    )
    return query.first("receipts", _RECEIPTS, hits)


def _unregistered(query: SearchQuery, user: User) -> Hits:
    """Those of an agent, or of an OS/OM's agents. Declarations are sealed from EOR and CRIE for a time."""
    own = Declared.objects.filter(agent__in=agents_of(user), submission__state=Submission.State.ACCEPTED)
    rows = own.exclude(contract__in=Contract.objects.values("contract")).values_list("contract")
    hits = (
        (code, Hit(code, reverse("submissions:day", args=[day]), say(_LAST.format(day=day))))
        for code, day in rows.annotate(last=Max("submission__day")).order_by("-last")
        if query.matches(code)
    )
    return query.best("declared", _DECLARED, hits)
