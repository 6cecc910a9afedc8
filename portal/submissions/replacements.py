"""Tells whoever filed figures that somebody else's file has replaced."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import pandas as pd
from django.urls import reverse

from portal.accounts.models import Organisation, Role
from portal.notices.delivery import notify
from portal.submissions import current_files
from portal.submissions.current_files import SentFile
from portal.submissions.models import BIDS, Submission, SubmissionKind
from portal.text import Text

_LISTED = 8
_KEYS: dict[str, list[str]] = {
    SubmissionKind.LIMITS: ["constraint", "period"],
    SubmissionKind.NATIONAL: ["node", "period"],
}
"""The tables in which a row of EOR's replaces an OS/OM's."""

_REPLACED = Text(
    "{sender} has replaced or withdrawn your {what} for {day:%d/%m/%Y}, with receipt {number}: {names}.",
    "{sender} reemplazó o retiró sus {what} del {day:%d/%m/%Y}, con el acuse {number}: {names}.",
)
_OVERRULED = Text(
    "EOR's {what} for {day:%d/%m/%Y} count instead of those in your receipt {number}: {names}.",
    "Para el {day:%d/%m/%Y} cuentan las {what} del EOR, y no las de su acuse {number}: {names}.",
)
_WHAT: dict[str, Text] = {
    SubmissionKind.DECLARATIONS: Text("declarations", "declaraciones"),
    SubmissionKind.OFFERS: Text("offers", "ofertas"),
    SubmissionKind.LIMITS: Text("figures of transfer limits", "cifras de MCTP"),
    SubmissionKind.NATIONAL: Text("figures of the national schedule", "cifras del predespacho nacional"),
}
_MORE = Text("{names} and {count} more", "{names} y {count} más")

Figures = dict[tuple[str, str], tuple[int, Any]]
"""By agent and contract or offer: the organisation that filed it, and what it says."""


def tell_of_replaced(receipt: Submission) -> None:
    """Tell each organisation whose figures a newly accepted file replaces.

    Nobody is told of those that stay the same.
    """
    if receipt.kind not in _WHAT:
        return
    names = defaultdict(set)
    for loser, name in _lost_bids(receipt) if receipt.kind in BIDS else _lost_rows(receipt):
        names[loser].add(name)
    for organisation in Organisation.objects.filter(pk__in=names):
        text = (_OVERRULED if organisation.pk == receipt.organisation_id else _REPLACED).format(
            sender=receipt.organisation.code,
            what=_WHAT[receipt.kind],
            day=receipt.day,
            number=receipt.pk,
            names=some_of(sorted(names[organisation.pk]), _LISTED),
        )
        notify([organisation], f"replaced:{receipt.pk}", text, reverse("submissions:day", args=[receipt.day]))


def some_of(names: list[str], most: int) -> Text:
    listed = ", ".join(names[:most])
    return _MORE.format(names=listed, count=len(names) - most) if len(names) > most else Text(listed, listed)


def _lost_bids(receipt: Submission) -> Iterator[tuple[int, str]]:
    """Each organisation whose declaration or offer the receipt changes, with that contract's or offer's code.

    An agent is also told when its OS/OM stops filing for it, since it may be left with nothing.
    """
    sender, before = receipt.organisation_id, current_files.standing(receipt.day, receipt.kind, receipt)
    then, now = (
        current_files.sources(before),
        current_files.sources(after := current_files.standing(receipt.day, receipt.kind)),
    )
    superseded = [] if receipt.contract else [file for file in before if file.organisation == sender]
    dropped = {agent for file in superseded for agent in file.agents} - {*receipt.agents}
    agents = {agent for agent in receipt.agents if any(f.organisation != sender for f in then.get(agent, {}).values())}
    agents = {agent for agent in agents | dropped if then[agent] != now.get(agent)}
    if not agents:
        return
    read = _declarations if receipt.kind == SubmissionKind.DECLARATIONS else _offers
    old, new = read(before, agents), read(after, agents)
    own = dict(Organisation.objects.filter(role=Role.AGENT, code__in=dropped).values_list("code", "pk"))
    for (agent, name), (filer, said) in old.items():
        loser = own.get(agent) if filer == sender else filer
        if loser and new.get((agent, name), (0, None))[1] != said:
            yield loser, name


def _declarations(files: list[SentFile], agents: set[str]) -> Figures:
    filers, figures = {file.pk: file.organisation for file in files}, Figures()
    for row in current_files.declared(files, agents):
        if row.agent in agents:
            _, said = figures.setdefault((row.agent, row.contract), (filers[row.submission_id], {}))
            said[row.party] = row.terms, row.energies, row.blocks
    return figures


def _offers(files: list[SentFile], agents: set[str]) -> Figures:
    table, figures = cache(_table), Figures()
    for agent, own in current_files.sources(files).items():
        if agent in agents:
            whole = table(own[""].pk)
            rows = whole[whole["agent"] == agent]
            for offer, *block in rows[["offer", *rows.columns.drop("offer")]].itertuples(index=False):
                figures.setdefault((agent, offer), (own[""].organisation, set()))[1].add(tuple(block))
    return figures


def _table(receipt: int) -> pd.DataFrame:
    return Submission.objects.get(pk=receipt).frame()


def _lost_rows(receipt: Submission) -> Iterator[tuple[int, str]]:
    """Each OS/OM whose limit or national schedule EOR's file overrides, with that limit's or node's code.

    EOR's rows stand whichever came first, so an OS/OM that files after it is told too.
    """
    files, key = current_files.last_files(receipt.day, receipt.kind), _KEYS[receipt.kind]
    for ruling in (file for file in files if file.organisation.role == Role.EOR):
        rows = ruling.frame()
        for file in files if receipt == ruling else [receipt]:
            if file != ruling:
                own = file.frame()
                same = own.merge(rows[own.columns.intersection(rows.columns)], how="left", indicator=True)
                lost = same[same["_merge"] == "left_only"].merge(rows[key])
                yield from ((file.organisation_id, name) for name in lost[key[0]].unique())
