"""EOR's choices for the whole market. Each change is a new row, in the audit trail and told to the participants."""

from typing import Any

from django.urls import reverse

from portal import clock
from portal.accounts.audit import audit, clauses
from portal.accounts.models import Organisation, Role, User
from portal.days.models import MarketSettings
from portal.notices.delivery import notify
from portal.problems import BadInput, Problem
from portal.text import Text
from portal.web.locks import exclusively

LABELS = {
    "embargo_days": Text("Embargo on offers (days)", "Reserva de las ofertas (días)"),
    "guarantees_from": Text("Debts count against guarantees from", "Las deudas se restan de las garantías desde el"),
    "bid_percent": Text(
        "Share of a bid for rights that is set aside (%)", "Parte que se aparta de una solicitud de derechos (%)"
    ),
    "low_percent": Text("A guarantee is low below (%)", "Una garantía es baja por debajo de (%)"),
    "expiry_days": Text("Warning before a guarantee expires (days)", "Aviso antes de que venza una garantía (días)"),
    "runs_at_gate": Text("Close and run each day at the gate", "Cerrar y ejecutar cada día a la hora de cierre"),
}
RANGES = {"embargo_days": (0, 366), "bid_percent": (0, 100), "low_percent": (0, 100), "expiry_days": (1, 366)}
"""The least and the most of each whole number."""

_CHANGE = Text("{label}: {before} → {after}", "{label}: {before} → {after}")
_CHANGED = Text("EOR changed the market's settings. {changes}", "El EOR cambió los parámetros del mercado. {changes}")
_PAST = Text("The day has passed.", "El día ya pasó.")
_FROM_TODAY = Text(
    "Give today or a later day: past days keep the screening that they had.",
    "Indique hoy o un día posterior: los días pasados conservan la validación que tuvieron.",
)


def change(user: User, **values: Any) -> MarketSettings:
    """Change the settings that are named, and keep the others. If none differs, nothing is recorded."""
    with exclusively("market settings"):
        current = MarketSettings.current()
        before = {name: getattr(current, name) for name in LABELS}
        if not (changed := {name: value for name, value in values.items() if value != before[name]}):
            return current
        if (first := changed.get("guarantees_from")) and first < clock.today():
            raise BadInput([Problem(_PAST, _FROM_TODAY, column="guarantees_from")])
        row = MarketSettings.objects.create(**before | changed, set_by=user)
        parts = (
            _CHANGE.format(label=LABELS[name], before=written(before[name]), after=written(value))
            for name, value in changed.items()
        )
        audit(user, "settings.changed", text := _CHANGED.format(changes=clauses(parts)))
        notify(Organisation.objects.exclude(role=Role.EOR), f"settings:{row.pk}", text, reverse("days:settings"))
    return row


def written(value: Any) -> Text | str:
    if isinstance(value, bool):
        return Text("Yes", "Sí") if value else Text("No", "No")
    return "—" if value is None else str(value) if isinstance(value, int) else f"{value:%d/%m/%Y}"
