"""Tells participants that a day is published, and what of theirs was reduced or invalidated."""

from typing import Any

from django.urls import reverse

from auctions.predispatch.calc.tables import INVALIDATED, REDUCTIONS
from portal.accounts.models import Organisation, Role
from portal.days.models import Run
from portal.notices.delivery import notify
from portal.tables.day import CONTRACTS
from portal.text import Text

_PUBLISHED = Text(
    "The results of {day:%d/%m/%Y} are published (version {version}).",
    "Se publicaron los resultados del {day:%d/%m/%Y} (versión {version}).",
)
_REDUCED = Text(
    "These firm contracts were reduced on {day:%d/%m/%Y} (version {version}): {codes}.",
    "Estos contratos firmes se redujeron el {day:%d/%m/%Y} (versión {version}): {codes}.",
)
_INVALIDATED = Text(
    "These declarations or offers were invalidated for {day:%d/%m/%Y} (version {version}): {codes}.",
    "Estas declaraciones u ofertas se invalidaron para el {day:%d/%m/%Y} (versión {version}): {codes}.",
)
_LISTED = 8


def tell_participants(run: Run, **signal: Any) -> None:
    url, facts = reverse("runs:results", args=[run.pk]), {"day": run.date, "version": run.version}
    participants = Organisation.objects.filter(role__in=[Role.AGENT, Role.OSOM])
    notify(participants, f"published:{run.pk}", _PUBLISHED.format(**facts), url)

    contracts = run.table(CONTRACTS, "admitted")
    cut = contracts[contracts["contract"].isin(run.table(REDUCTIONS)["contract"])]
    reduced = cut.melt("contract", ["seller", "buyer"], value_name="agent").groupby("agent")["contract"]
    invalidated = run.table(INVALIDATED).groupby("agent")["reference"]
    for about, text, groups in (("reduced", _REDUCED, reduced), ("invalidated", _INVALIDATED, invalidated)):
        for agent, references in groups:
            codes = sorted(set(references))
            listed = ", ".join(codes[:_LISTED]) + "…" * (len(codes) > _LISTED)
            notify(participants.filter(code=agent), f"{about}:{run.pk}", text.format(codes=listed, **facts), url)
