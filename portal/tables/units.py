"""Units, as a header or the row beneath it states them. One converts to another only by a power of ten, so exactly."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from portal.tables.decode import folded
from portal.tables.schema import Column, Kind
from portal.tables.vocabulary import ZERO_IS_NONE


class Unit(NamedTuple):
    measure: str
    power: int = 0
    """The power of ten against its measure's usual unit: −3 for kW, since that is MW."""


_PREFIXED = {
    "w": "power",
    "wh": "energy",
    "va": "apparent power",
    "var": "reactive power",
    "varh": "reactive energy",
}
_PREFIXES = {"": -6, "k": -3, "kilo": -3, "m": 0, "mega": 0, "g": 3, "giga": 3}
_PLAIN = {
    Unit("ratio"): "pu perunit porunidad pu100mva 100mva",
    Unit("ratio", -2): "% pct percent porcentaje porciento",
    Unit("impedance"): "ohm ohms ohmio ohmios ω",
    Unit("voltage"): "kv",
    Unit("voltage", -3): "v volt volts voltios",
    Unit("current"): "a amp amps amperes amperios",
    Unit("current", 3): "ka",
    Unit("frequency"): "hz hertz",
    Unit("seconds"): "s seg sec seconds segundos",
    Unit("seconds", -3): "ms mseg milliseconds milisegundos",
    Unit("minutes"): "min minutes minutos",
    Unit("hours"): "h hours horas",
    Unit("cycles"): "cycles ciclos",
    Unit("days"): "days dias",
    Unit("length"): "km",
    Unit("length", -3): "m metres meters metros",
    Unit("money"): "usd us us$ $ usd$ $us dollars dolares",
    Unit("money", -2): "cents centavos ¢ ctvs ctv cusd cus$ c$us",
    Unit("other money"): "q gtq quetzales l lps hnl lempiras c$ nio cordobas ₡ crc colones € eur euros mxn pesos",
}
_UNITS = {prefix + base: Unit(what, power) for base, what in _PREFIXED.items() for prefix, power in _PREFIXES.items()}
_UNITS |= {word: unit for unit, words in _PLAIN.items() for word in words.split()}
_DOLLARS = r"(usd|us\$?|\$|dollars|dolares)"
_MULTIPLES = {
    re.compile(rf"(k|thousands?(of)?|mil(es)?(de)?|'?000){_DOLLARS}|{_DOLLARS}(k|thousands?|miles|'?000)"): 3,
    re.compile(r"thousands|miles"): 3,
    # «MUSD» is thousands to some and millions to others, so it is neither.
    re.compile(rf"(mm|millions?(of)?|millon(es)?(de)?){_DOLLARS}|{_DOLLARS}(millions?|millones)"): 6,
    re.compile(r"millions|millones"): 6,
    re.compile(rf"(cents|centavos|ctvs?|¢)(de|of)?{_DOLLARS}|{_DOLLARS}(cents|¢)"): -2,
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]][\s*:]*")
_BREAK = re.compile(r"[\s_,-]+")
_LINK = re.compile(r"[\s_,-]+(en|in)$", re.IGNORECASE)
_CAPACITY = re.compile(r"limit|capacity|^(min|max)_mw$")
_OF_KIND = {Kind.MW: Unit("power"), Kind.PRICE: Unit("money/energy"), Kind.USD: Unit("money")}


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit | None:
    """The unit that a text names, if that is all that it says."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text[:60]).casefold() if not unicodedata.combining(c))
    bare = re.sub(r"^(en|in) ", "", bare.strip("()[] "))
    above, per, below = re.sub(r"[\s._·-]", "", re.sub(r"[ _](per|por)[ _]|(?<=usd)_?(?=[km]wh)", "/", bare)).partition(
        "/"
    )
    unit = _UNITS.get(above) or next(
        (Unit("money", p) for form, p in _MULTIPLES.items() if form.fullmatch(above)), None
    )
    if not per or unit is None:
        return unit or _UNITS.get(re.sub(r"[\s._]", "", bare))
    divisor = _UNITS.get(below)
    return divisor and Unit(f"{unit.measure}/{divisor.measure}", unit.power - divisor.power)


def split_unit(header: str) -> tuple[str, str]:
    """A header's words, and what stands where a unit would: in brackets, or else a known unit at either end."""
    if match := _BRACKETED.fullmatch(header):
        return match[1], match[2].strip()
    if folded(header) in ZERO_IS_NONE:  # «RATE_A» is not in amperes.
        return header, ""
    if len(header) > 1 and unit_of(header):
        return "", header
    breaks = list(_BREAK.finditer(header))
    for gap in breaks:
        # A letter alone is more often a name's, as in «Agente i».
        if unit_of(tail := header[gap.end() :]) and (len(tail) > 1 or not tail.isalpha() or gap[0] == "_"):
            return _LINK.sub("", header[: gap.start()]), tail
    if header.endswith("%"):
        return header[:-1], "%"
    if breaks and (first := unit_of(head := header[: breaks[0].start()])) and first.measure in ("power", "energy"):
        return header[breaks[0].end() :], head
    return header, ""


def own_unit(column: Column) -> Unit | None:
    """The unit of a column in a file as Istmo writes it, such as MW. None for a count, a code or a date."""
    if column.kind not in (Kind.NUMBER, Kind.INTEGER):
        return _OF_KIND.get(column.kind)
    stated = (unit_of(split_unit(text)[1]) for text in (*column.label, column.name))
    return next(filter(None, stated), _OF_KIND[Kind.PRICE] if "price" in column.name else None)


def conversion(column: Column, unit: Unit | None) -> int | None:
    """The power of ten that takes a figure in this unit to the column's own; None if there is none.

    A period is an hour, so its MWh are its MW. A rating in MVA is one in MW to a DC power flow.
    """
    if unit is None or (own := own_unit(column)) is None:
        return None
    alike = {own.measure}
    if own.measure == "power":
        alike |= {"energy", "apparent power"} if _CAPACITY.search(column.name) else {"energy"}
    elif own.measure == "money/energy":
        alike.add("money/power")
        if unit in (Unit("money"), Unit("energy")):  # Half of «USD/MWh» is short for the whole.
            return 0
    elif own.measure == "money" and "per_" in column.name:
        alike |= {"money/length"} if "per_km" in column.name else {"money/power"}
    return unit.power - own.power if unit.measure in alike else None


def unit_name(column: Column) -> str:
    """The column's own unit, as a message writes it."""
    usual = {Kind.MW: "MW", Kind.PRICE: "USD/MWh", Kind.USD: "USD"}
    return split_unit(column.label.es)[1] or usual.get(column.kind, "")
