"""The columns that several public tables share, and short ways to declare others."""

from portal.tables.schema import Column, Kind
from portal.text import Text


def usd(name: str, en: str, es: str) -> Column:
    return Column(f"{name}_usd", Kind.USD, Text(f"{en} (USD)", f"{es} (USD)"), optional=True)


def price(name: str, en: str, es: str) -> Column:
    return Column(name, Kind.PRICE, Text(f"{en} (USD/MWh)", f"{es} (USD/MWh)"), optional=True)


def power(name: str, en: str, es: str, unit: str = "MW") -> Column:
    return Column(f"{name}_mw", Kind.MW, Text(f"{en} ({unit})", f"{es} ({unit})"), optional=True)


def count(name: str, en: str, es: str) -> Column:
    return Column(name, Kind.INTEGER, Text(en, es))


def yes_no(name: str, en: str, es: str) -> Column:
    return Column(name, Kind.YES_NO, Text(en, es))


def code(name: str, en: str, es: str) -> Column:
    return Column(name, Kind.TEXT, Text(en, es), optional=True)


HOUR = Column("period", Kind.PERIOD, Text("Hour", "Hora"))
COUNTRY = code("area", "Country", "País")
ORIGIN = code("origin", "From", "Desde")
DESTINATION = code("area", "To", "Hacia")
HOLDER = code("holder", "Holder", "Titular")
RIGHT = code("right", "Right", "Derecho")
VINTAGE = code("vintage", "Kind", "Clase")
LIMIT = code("constraint", "Limit", "Restricción")
CONCEPT = code("concept", "Concept", "Concepto")
STANDING = code("standing", "Standing", "Situación")
AMOUNT = usd("amount", "Amount", "Monto")
RENT = usd("rent", "Rent paid", "Renta pagada")
CMORC = usd("cmorc", "CMORC collected", "CMORC cobrado")
REFUND = usd("refund", "Refunds paid", "Reintegros pagados")
REDUCED = power("reduced", "Energy cut", "Energía reducida", "MWh")
CONGESTED = count("hours", "Hours of congestion", "Horas de congestión")
INTO_ACCOUNT = usd("inflow", "Into the account", "A favor de la cuenta")
CALL = code("call_code", "Call", "Convocatoria")
ASKED = power("asked", "Asked for", "Solicitado")
PAYMENT = usd("payment", "Payment", "Pago")
