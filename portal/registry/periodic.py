"""Applies the changes to agents that were dated ahead."""

from datetime import timedelta

from portal import clock
from portal.registry.models import Agent
from portal.registry.organisations import follow


def tick() -> None:
    """Give an organisation the name or area that was recorded ahead of time for its agent, once that day comes."""
    today = clock.today()
    begun = Agent.objects.on(today).filter(valid_from__gte=today - timedelta(days=7))
    if codes := set(begun.values_list("agent", flat=True)):
        follow(codes)
