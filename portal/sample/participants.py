"""The invented agents, rights and contracts, which are the same on every sample day."""

from datetime import date
from typing import NamedTuple

import pandas as pd

from portal.market import AREAS
from portal.tables.day import CONTRACTS, RIGHTS


class SampleAgent(NamedTuple):
    code: str
    name: str
    area: str
    kind: str
    """`generator`, `distributor` or `trader`."""


_EMBLEMS = dict(zip(AREAS, ("Quetzal", "Torogoz", "Guacamaya", "Guardabarranco", "Yigüirro", "Harpía"), strict=True))
_COMPANIES = (
    ("GDEMO01", "Hidroeléctrica Ficticia", "generator"),
    ("GDEMO02", "Térmica Ficticia", "generator"),
    ("DDEMO01", "Distribuidora Ficticia", "distributor"),
    ("CDEMO01", "Comercializadora Ficticia", "trader"),
)

AGENTS = tuple(
    SampleAgent(f"{number}{code}", f"{business} {_EMBLEMS[area]}", area, kind)
    for number, area in enumerate(AREAS, 1)
    for code, business, kind in _COMPANIES
)

OLDER_CALL, NEWER_CALL = date(2018, 6, 1), date(2020, 11, 3)

# Seller, its node, buyer, its node, MW, the right's price in cents per MWh, and its call.
_FIRM = (
    ("1GDEMO01", "1124", "2DDEMO01", "28161", 40, 640, NEWER_CALL),
    ("1GDEMO01", "1710", "3DDEMO01", "3183", 15, 710, NEWER_CALL),
    ("1GDEMO01", "1109", "4DDEMO01", "4403", 20, 820, OLDER_CALL),
    ("1GDEMO02", "1126", "2DDEMO01", "27371", 20, 560, OLDER_CALL),
    ("1GDEMO02", "1124", "3DDEMO01", "3301", 20, 750, NEWER_CALL),
    ("2GDEMO01", "28181", "3DDEMO01", "3034", 12, 290, NEWER_CALL),
    ("2GDEMO02", "28311", "4DDEMO01", "4402", 15, 240, NEWER_CALL),
    ("2CDEMO01", "28161", "1DDEMO01", "1108", 8, 60, NEWER_CALL),
    ("3GDEMO01", "3034", "4DDEMO01", "4401", 10, 130, OLDER_CALL),
    ("4GDEMO01", "4750", "2DDEMO01", "28371", 10, 310, NEWER_CALL),
    ("5GDEMO01", "50100", "2DDEMO01", "28181", 25, 930, NEWER_CALL),
    ("5GDEMO02", "50200", "4DDEMO01", "4406", 20, 680, OLDER_CALL),
    ("6GDEMO01", "6096", "4DDEMO01", "4404", 18, 770, NEWER_CALL),
    ("6GDEMO01", "6096", "5DDEMO01", "50900", 15, 180, NEWER_CALL),
    ("6GDEMO02", "6179", "2DDEMO01", "27211", 14, 990, NEWER_CALL),
)
_NON_FIRM = (
    ("1GDEMO01", "1106", "2CDEMO01", "28371"),
    ("1CDEMO01", "1107", "3CDEMO01", "3300"),
    ("2CDEMO01", "28181", "4CDEMO01", "4404"),
    ("5CDEMO01", "50050", "4CDEMO01", "4406"),
    ("5GDEMO01", "50250", "3CDEMO01", "3429"),
    ("6CDEMO01", "6011", "5CDEMO01", "53050"),
)
_HOURS_IN_A_MONTH = 730


def sample_rights(day: date = NEWER_CALL) -> pd.DataFrame:
    """The rights as they stand on a day. Before the newer call took place, all come from the older one."""
    return RIGHTS.frame(
        (
            f"DF{number:03d}",
            seller,
            source,
            sink,
            mw * 1000,
            call if call <= day else OLDER_CALL,
            mw * _HOURS_IN_A_MONTH * price,
        )
        for number, (seller, source, _, sink, mw, price, call) in enumerate(_FIRM, 1)
    )


def sample_contracts() -> pd.DataFrame:
    firm = [
        (f"CF{number:03d}", "CF", *row[:4], f"DF{number:03d}", "seller" if number % 3 else "buyer")
        for number, row in enumerate(_FIRM, 1)
    ]
    non_firm = [(f"NF{number:03d}", "CNFFF", *row, "", "seller") for number, row in enumerate(_NON_FIRM, 1)]
    return CONTRACTS.frame(firm + non_firm)
