"""What an agent is told about its guarantee: that it is low, that it will expire, or that a day would exhaust it."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from portal import clock
from portal.days.models import MarketSettings
from portal.exact import usd
from portal.registry.models import Guarantee
from portal.submissions.guarantees import are_checked
from portal.text import Text
from settlement.guarantees.calc.available import Sum, next_fall
from settlement.guarantees.calc.use import Use

_LOW = Text(
    "The guarantee of {agent} is running low: {available:,} USD are available, of {lodged:,} lodged.",
    "La garantía de {agent} se está agotando: quedan disponibles {available:,} USD de {lodged:,} depositados.",
)
_SPENT = Text(
    "The guarantee of {agent} is used up: what it owes and has set aside is {lacking:,} USD more than it lodged.",
    "La garantía de {agent} está agotada: lo que debe y tiene apartado supera en {lacking:,} USD lo depositado.",
)
_EXPIRES = Text(
    "The guarantee of {agent} is about to expire: from {day:%d/%m/%Y} it has {left:,} USD lodged.",
    "La garantía de {agent} está por vencer: desde el {day:%d/%m/%Y} tendrá depositados {left:,} USD.",
)
_RUNS_OUT = Text(
    "The files of {agent} for {day:%d/%m/%Y} need more than the {available:,} USD available of its guarantee, from "
    "{hour:02d}:00 on. {outcome}",
    "Los archivos de {agent} para el {day:%d/%m/%Y} necesitan más de los {available:,} USD disponibles de su garantía, "
    "desde las {hour:02d}:00. {outcome}",
)
_INVALIDATED = Text(
    "Its offers and contracts would be invalidated from that hour.",
    "Sus ofertas y contratos se invalidarían desde esa hora.",
)
_NOT_YET = Text(
    "For now, EOR screens them against all that is lodged.", "Por ahora, el EOR los valida contra todo lo depositado."
)
_NAMES = {
    "low": Text("Low", "Baja"),
    "spent": Text("Used up", "Agotada"),
    "expires": Text("About to expire", "Por vencer"),
    "gate": Text("Runs out", "Se agota"),
}


class Alert(NamedTuple):
    agent: str
    key: str
    """The same for as long as the agent need not be told again."""
    text: Text

    @property
    def name(self) -> Text:
        return _NAMES[self.key.partition(":")[0]]


def standing_alerts(sums: Mapping[str, Sum], settings: MarketSettings) -> list[Alert]:
    """Guarantees that are low or used up, told once a week, and those about to expire, told once."""
    today, spans, alerts = clock.today(), defaultdict(list), []
    for row in Guarantee.objects.between(today, None):
        spans[row.agent].append((*row.span, row.available_cents))
    for agent, each in sums.items() if spans else ():
        if each.available < 0:
            alerts.append(
                Alert(agent, f"spent:{today:%G-%V}", _SPENT.format(agent=agent, lacking=usd(-each.available)))
            )
        elif each.is_low(settings.low_percent):
            text = _LOW.format(agent=agent, available=usd(each.available), lodged=usd(each.lodged))
            alerts.append(Alert(agent, f"low:{today:%G-%V}", text))
        if fall := next_fall(spans[agent], today, settings.expiry_days):
            alerts.append(
                Alert(agent, f"expires:{fall[0]}", _EXPIRES.format(agent=agent, day=fall[0], left=usd(fall[1])))
            )
    return alerts


def running_out(agent: str, day: date, use: Use, settings: MarketSettings) -> Text | None:
    """The warning that an agent's files for a day need more than it has available, if they do."""
    if use.runs_out_in is None or not are_checked(day):
        return None
    outcome = _INVALIDATED if settings.counts_debts_on(day) else _NOT_YET
    figures = {"available": usd(use.available_cents), "hour": use.runs_out_in}
    return _RUNS_OUT.format(agent=agent, day=day, outcome=outcome, **figures)
