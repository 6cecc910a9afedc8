"""Finds contracts, rights, agents and nodes by their codes and names, and by those of their parties."""

from collections.abc import Iterator

from django.urls import reverse

from portal import clock
from portal.accounts.models import User
from portal.registry.models import Agent, Contract, MeteringPoint, Node, Record, Right
from portal.text import Text
from portal.web.finder import Hit, Hits, SearchQuery
from portal.web.language import say

_SHOWN: dict[type[Record], tuple[tuple[str, ...], str]] = {
    Contract: (("contract", "type", "seller", "buyer", "right"), "{1} · {2} → {3}"),
    Right: (("right", "holder", "injection_node", "withdrawal_node"), "{1} · {2} → {3}"),
    Agent: (("agent", "name", "area"), "{1} · {2}"),
    Node: (("node", "name", "area"), "{1} · {2}"),
    MeteringPoint: (("point", "name", "agent", "node"), "{1} · {2} · {3}"),
}
"""The fields that are searched, the code first, and how they describe a row."""
_ENDED = Text(" · ended on {day:%d/%m/%Y}", " · venció el {day:%d/%m/%Y}")


def found(query: SearchQuery, user: User) -> Iterator[Hits]:
    """Each code leads to its version that holds today, or else to its next one, or else to its last."""
    today = clock.today()
    for model, (fields, layout) in _SHOWN.items():
        rows = model.objects.current().visible_to(user).order_by(fields[0], "valid_from")
        hits, in_force = {}, set()
        for pk, last, *values in rows.values_list("pk", "valid_to", *fields):
            if (code := values[0]) not in in_force and query.matches(*values):
                detail = layout.format(*values).strip(" ·")
                if last and last < today:
                    detail += say(_ENDED.format(day=last))
                else:
                    in_force.add(code)
                hits[code] = pk, detail
        codes = sorted(hits, key=lambda code: code not in in_force)
        best = query.best(model.schema.name, model.schema.title, ((code, Hit(code, "")) for code in codes))
        yield best._replace(hits=[_located(model, hit.label, *hits[hit.label]) for hit in best.hits])


def _located(model: type[Record], code: str, pk: int, detail: str) -> Hit:
    return Hit(code, reverse("registry:record", args=[model.schema.name, pk]), detail)
