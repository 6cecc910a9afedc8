"""What the registries hold during the demo's history."""

from datetime import date, timedelta

from portal.accounts.models import User
from portal.demo.span import HistorySpan
from portal.registry.changes import put, retire
from portal.registry.models import Contract, Guarantee, Line, Node, Record, Right
from portal.sample import AGENTS, sample_contracts, sample_lines, sample_nodes, sample_rights
from portal.sample.backbone import backbone_lines, backbone_nodes

PAUSE = date(2019, 9, 1)
"""From this day until the history begins nobody holds a right, so those years owe nothing and need no statement."""
GUARANTEE_CENTS = 15_000_000_00
"""Enough for two months of the largest buyer's purchases."""


def make_room(span: HistorySpan, user: User) -> None:
    """Put the history's days on the backbone network, with the sample's rights and contracts from its first month."""
    start, after = span.months[0], span.last + timedelta(1)
    for model in (Contract, Right):
        _retire(model, PAUSE, user)
    _retire(Line, start, user)
    nodes = sample_nodes()
    others = nodes[~nodes["node"].isin(backbone_nodes()["node"])]
    retire(Node, [(node,) for node in others["node"]], start, user)
    put(Node, others, after, None, user)
    put(Line, sample_lines(), after, None, user)
    put(Line, backbone_lines(), start, span.last, user)
    put(Right, sample_rights(start), start, None, user)
    put(Contract, sample_contracts(), start, None, user)
    put(Guarantee, Guarantee.schema.frame((agent.code, GUARANTEE_CENTS) for agent in AGENTS), start, None, user)


def _retire(model: type[Record], first: date, user: User) -> None:
    retire(model, [row.key for row in model.objects.current()], first, user)
