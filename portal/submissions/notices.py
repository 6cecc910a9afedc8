"""Tells the parties when their declarations differ, in one notice for each day."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date

from django.db.models import Q
from django.urls import reverse

from portal.accounts.models import Organisation, Role
from portal.notices.delivery import notify
from portal.notices.models import Notice
from portal.submissions.calc.matching import PARTIES, Match
from portal.submissions.current_files import matches
from portal.submissions.models import GRID
from portal.submissions.replacements import some_of
from portal.text import Text

_LISTED = 8
_DIFFERENT = Text(
    "The two parties' declarations for {day:%d/%m/%Y} differ: {contracts}. Where they do, nothing is scheduled.",
    "Las declaraciones de las dos partes para el {day:%d/%m/%Y} difieren: {contracts}. Donde difieran, no se "
    "programará.",
)
_UNMATCHED = Text(
    "The gate for {day:%d/%m/%Y} closed without a match in: {contracts}. Those periods are not scheduled.",
    "La recepción del {day:%d/%m/%Y} cerró sin coincidencia en: {contracts}. Esos periodos no se programan.",
)


def with_their_operators(agents: Collection[str]) -> list[Organisation]:
    own = Organisation.objects.filter(role=Role.AGENT, code__in=agents)
    return list(Organisation.objects.filter(Q(pk__in=own) | Q(role=Role.OSOM, area__in=own.values("area"))))


def grid_of_day(role: str, day: date, kind: str) -> str:
    """The address of the grid in which a role types one kind of file. Blank if it has none."""
    if role == Role.AGENT:
        return reverse("submissions:offers" if kind == "offers" else "submissions:contracts", query={"date": day})
    return reverse(f"operator_grids:{kind}", query={"date": day}) if role == Role.OSOM and kind in GRID else ""


def page_of_day(role: str, day: date, kind: str = "declarations") -> str:
    """Where a role sees and mends what counts for a day: in its grid, or else among its files."""
    return grid_of_day(role, day, kind) or reverse("submissions:day", args=[day])


def tell_of_differences(day: date, agents: Collection[str]) -> None:
    """Tell those concerned by these agents' differences. Each one's notice lists all of its own for the day."""
    differing = [pair for pair in matches(day, agents) if pair.state == "different"]
    if differing:
        everyones = [pair for pair in matches(day) if pair.state == "different"]
        _tell(day, everyones, differing, _DIFFERENT, "differs")


def tell_of_unmatched(day: date) -> None:
    unmatched = [pair for pair in matches(day) if pair.is_unmatched]
    _tell(day, unmatched, unmatched, _UNMATCHED, "unmatched")


def _tell(day: date, pairs: Sequence[Match], news: Sequence[Match], text: Text, about: str) -> None:
    """Send one notice to each party of the `news` and to its OS/OM, in place of an unread one on the same day."""
    area_of = dict(Organisation.objects.filter(role=Role.AGENT).values_list("code", "area"))
    concerning: dict[tuple[str, str], dict[str, Match]] = defaultdict(dict)
    for pair in pairs:
        for agent in (pair.terms[party] for party in PARTIES):
            for reader in ((Role.AGENT, agent), (Role.OSOM, area_of.get(agent, ""))):
                concerning[reader][pair.contract] = pair
    for each in with_their_operators({pair.terms[party] for pair in news for party in PARTIES}):
        if own := concerning[each.role, each.code if each.role == Role.AGENT else each.area]:
            how = hashlib.sha256(repr([(code, pair.differences) for code, pair in own.items()]).encode()).hexdigest()
            key = f"{about}:{day}:{how[:16]}"
            unread = Notice.objects.unread().filter(user__organisation=each, key__startswith=f"{about}:{day}:")
            unread.exclude(key=key).delete()
            words = text.format(day=day, contracts=some_of(list(own), _LISTED))
            notify([each], key, words, page_of_day(each.role, day))
