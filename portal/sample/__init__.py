"""Invented market days on a sample network. No agent, contract, offer or event here is real."""

from portal.sample.days import SIZES, invented_day
from portal.sample.grid import sample_lines, sample_nodes
from portal.sample.participants import AGENTS, SampleAgent, sample_contracts, sample_rights

__all__ = [
    "AGENTS",
    "SIZES",
    "SampleAgent",
    "invented_day",
    "sample_contracts",
    "sample_lines",
    "sample_nodes",
    "sample_rights",
]
