"""EOR changes the market's settings."""

from typing import Any

from django import forms
from rest_framework import serializers
from rest_framework.fields import empty

from portal.days import market_settings
from portal.days.market_settings import LABELS, RANGES
from portal.days.models import MarketSettings
from portal.steps.routes import Api
from portal.steps.step import Step
from portal.text import Text
from portal.web.access import EOR
from portal.web.forms import DateField
from portal.web.language import say_later

TITLE = Text("Market settings", "Parámetros del mercado")
HELP = {
    "embargo_days": Text(
        "0: a day's offers are public as soon as it is published, before it is operated. 1: once the day is over. "
        "Until then prices, totals and the bundle's hash are public, and the bundle is for EOR and CRIE. "
        "A change applies to the days already published too.",
        "0: las ofertas de un día son públicas al publicarlo, antes de su operación. 1: al terminar el día. "
        "Hasta entonces son públicos los precios, los totales y el hash del paquete, y el paquete es para el EOR y la "
        "CRIE. Un cambio se aplica también a los días ya publicados.",
    ),
    "guarantees_from": Text(
        "From this day, offers, contracts and bids for rights must fit the available guarantee, and months billed "
        "before it count as paid. Blank: agents see the sum and are warned, but trade on all that they lodged.",
        "Desde este día, las ofertas, los contratos y las solicitudes de derechos deben caber en la garantía "
        "disponible, y los meses facturados antes se dan por pagados. En blanco: los agentes ven la suma y reciben "
        "avisos, pero operan con todo lo depositado.",
    ),
    "bid_percent": Text(
        "Until the call's result is published.", "Hasta que se publique el resultado de la asignación."
    ),
    "low_percent": Text(
        "The agent is warned when less than this share of what it lodged is available.",
        "Se avisa al agente cuando queda disponible menos de esta parte de lo depositado.",
    ),
    "expiry_days": Text("Also before it falls to a smaller amount.", "También antes de que baje a un monto menor."),
    "runs_at_gate": Text(
        "From the next gate on, the day runs by itself, once, a minute after it. EOR is told when it is ready, and a "
        "person still reviews and publishes it.",
        "Desde el próximo cierre, el día se ejecuta solo, una vez, un minuto después. Se avisa al EOR cuando está "
        "listo, y una persona sigue revisándolo y publicándolo.",
    ),
}


def _number(name: str) -> forms.IntegerField:
    least, most = RANGES[name]
    return forms.IntegerField(
        label=say_later(LABELS[name]), help_text=say_later(HELP[name]), min_value=least, max_value=most
    )


def _api_number(name: str) -> serializers.IntegerField:
    least, most = RANGES[name]
    return serializers.IntegerField(
        min_value=least, max_value=most, required=False, help_text=f"{LABELS[name].en}. {HELP[name].en}"
    )


class SettingsForm(forms.Form):
    embargo_days = _number("embargo_days")
    guarantees_from = DateField(
        label=say_later(LABELS["guarantees_from"]), help_text=say_later(HELP["guarantees_from"]), required=False
    )
    bid_percent = _number("bid_percent")
    low_percent = _number("low_percent")
    expiry_days = _number("expiry_days")
    runs_at_gate = forms.BooleanField(
        label=say_later(LABELS["runs_at_gate"]), help_text=say_later(HELP["runs_at_gate"]), required=False
    )


class KeptIfAbsentField(serializers.BooleanField):
    """In a form-encoded body, DRF would take a missing yes or no for a box left unticked."""

    default_empty_html = empty


class MarketSettingsChangeSerializer(serializers.Serializer):
    embargo_days = _api_number("embargo_days")
    guarantees_from = serializers.DateField(required=False, allow_null=True, help_text=HELP["guarantees_from"].en)
    bid_percent = _api_number("bid_percent")
    low_percent = _api_number("low_percent")
    expiry_days = _api_number("expiry_days")
    runs_at_gate = KeptIfAbsentField(required=False, help_text=HELP["runs_at_gate"].en)


class MarketSettingsSerializer(MarketSettingsChangeSerializer):
    embargo_days = serializers.IntegerField(allow_null=True, help_text="Null until EOR chooses, which works as 0.")


def _current() -> dict[str, Any]:
    current = MarketSettings.current()
    return {name: getattr(current, name) for name in LABELS}


CHANGE = Step(
    "settings",
    "settings/",
    EOR,
    TITLE,
    Text(
        "EOR's choices for the whole market. Every participant is told of a change.",
        "Las decisiones del EOR para todo el mercado. Cada cambio se avisa a todos los participantes.",
    ),
    market_settings.change,
    form=SettingsForm,
    initial=_current,
    submit=Text("Save", "Guardar"),
    done=Text("The settings are saved.", "Los parámetros quedaron guardados."),
    api=Api(
        description="Change the settings that are given, and keep the others.",
        body=MarketSettingsChangeSerializer,
        answer=MarketSettingsSerializer,
    ),
)
