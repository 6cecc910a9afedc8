"""Sends agents the warnings about their guarantees."""

from collections.abc import Iterator
from datetime import timedelta

from django.core.cache import cache
from django.urls import reverse

from portal import clock
from portal.accounts.models import Organisation, Role
from portal.days.models import MarketDay, next_open_day
from portal.notices.delivery import notify
from portal.registry.models import Agent, Guarantee
from settlement.guarantees.terms import Terms
from settlement.guarantees.use import uses_of
from settlement.guarantees.warnings import Alert, running_out, standing_alerts

BEFORE_THE_GATE = timedelta(hours=2)
_EVERY_SECONDS = 600


def tick() -> None:
    now = clock.now()
    turn = f"guarantee-warnings:{now.timestamp() // _EVERY_SECONDS}"
    if not cache.add(turn, True, _EVERY_SECONDS) or not Guarantee.objects.between(clock.today(), None).exists():
        return
    terms = Terms(next_open_day())
    alerts = standing_alerts(terms.sums, terms.settings)
    for gate in MarketDay.objects.filter(closes_at__gt=now, closes_at__lte=now + BEFORE_THE_GATE):
        alerts += _before(gate)
    for alert in alerts:
        agent = Organisation.objects.filter(role=Role.AGENT, code=alert.agent)
        notify(agent, f"guarantee:{alert.key}", alert.text, reverse("guarantees:agent", args=[alert.agent]))


def _before(gate: MarketDay) -> Iterator[Alert]:
    terms = Terms(gate.date, list(Agent.objects.on(gate.date).values_list("agent", flat=True)))
    for agent, use in uses_of(gate.date, {agent: each.usable for agent, each in terms.sums.items()}).items():
        if text := running_out(agent, gate.date, use, terms.settings):
            yield Alert(agent, f"gate:{gate.date}:{gate.closes_at.timestamp()}", text)
