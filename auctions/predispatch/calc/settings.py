"""The keys of `case.toml` that the day-ahead market reads."""

from typing import NamedTuple

from portal.tables.case import DayCase
from portal.tables.schema import Column, Kind
from portal.tables.settings import typed_settings
from portal.text import Text

USUAL_SHORTFALL_CENTS = 244_500

SETTINGS = (
    Column(
        "shortfall_price",
        Kind.PRICE,
        Text("Shortfall price", "Precio de la energía no atendida"),
        "USD/MWh of required energy that goes unserved.",
        optional=True,
        default=USUAL_SHORTFALL_CENTS,
        minimum=0.01,
        maximum=100_000,
    ),
    Column(
        "reference_price",
        Kind.PRICE,
        Text("Reference price", "Precio de referencia"),
        "USD/MWh at which declared energy counts against a guarantee.",
        optional=True,
        default=10_000,
        minimum=0,
        maximum=100_000,
    ),
)


class Settings(NamedTuple):
    shortfall_price_cents: int
    reference_price_cents: int


def market_settings(case: DayCase) -> Settings:
    typed = typed_settings(case.settings, SETTINGS)
    return Settings(*(int(typed[name]) for name in Settings._fields))
