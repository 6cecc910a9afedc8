"""How quantities look on a page: 1,234.56 in both languages, and a dash for what is missing."""

from datetime import date
from typing import Any

import pandas as pd
from django.utils.translation import gettext as _

from portal import exact
from portal.market import AREA_NAMES
from portal.tables.schema import Column, Kind
from portal.text import Text
from portal.web.language import language, say

MISSING = "—"
TO_PAY, TO_COLLECT = Text("to pay", "a pagar"), Text("to collect", "a cobrar")
NUMERIC = (Kind.INTEGER, Kind.PERIOD, Kind.NUMBER, Kind.MW, Kind.PRICE, Kind.USD)


def is_missing(value: Any) -> bool:
    return bool(pd.isna(value)) or value == ""


def usd(cents: Any) -> str:
    return MISSING if is_missing(cents) else f"{exact.usd(cents):,}".replace("-", "−")


def side(cents: Any) -> str:
    """Which way an amount goes for its participant, where positive is a charge. Zero goes neither way."""
    return "" if is_missing(cents) or not cents else say(TO_PAY if cents > 0 else TO_COLLECT)


def sided(cents: Any) -> str:
    """An amount as its participant sees it: «1,250.00 a pagar» or «1,250.00 a cobrar»."""
    return f"{usd(abs(cents))} {way}" if (way := side(cents)) else usd(cents)


def mw(kw: Any) -> str:
    return MISSING if is_missing(kw) else f"{exact.mw(kw):,}".replace("-", "−")


def area(code: str) -> str:
    return say(AREA_NAMES.get(code, code or MISSING))


def cell(column: Column, value: Any, with_side: bool = False) -> str:
    """One value of a schema's column. `with_side` says that amounts are a participant's, to be shown `sided`."""
    if is_missing(value):
        return MISSING
    if with_side and column.kind is Kind.USD:
        return sided(value)
    if column.kind in (Kind.USD, Kind.PRICE):
        return usd(value)
    if column.kind is Kind.MW:
        return mw(value)
    if column.kind is Kind.YES_NO:
        return _("Yes") if value else _("No")
    if column.kind is Kind.NUMBER:
        return f"{value:,g}" if column.decimals is None else f"{value:,.{column.decimals}f}"
    if column.kind is Kind.TIMESTAMP:
        return f"{value:%d/%m/%Y %H:%M:%S.%f}"[:-3].removesuffix(".000")
    if isinstance(value, date):
        return f"{value:%m/%Y}" if column.kind is Kind.MONTH else f"{value:%d/%m/%Y}"
    if column.kind is Kind.CHOICE:
        return _choice_names().get(value) or _spelt_out(column, value)
    return str(value)


def _spelt_out(column: Column, value: str) -> str:
    if value in AREA_NAMES:
        return area(value)
    spellings = column.choices.get(value, ())
    if len(spellings) == 2 and " " in spellings[0]:
        return say(Text(*spellings))
    return column.spelling(value, language())


def _choice_names() -> dict[str, str]:
    return {
        "seller": _("Seller"),
        "buyer": _("Buyer"),
        "injection": _("Injection"),
        "withdrawal": _("Withdrawal"),
        "transmission": _("Transmission"),
        "REFUND": _("Refund"),
    }
