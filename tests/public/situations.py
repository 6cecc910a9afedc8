"""Two nodes and one lossless line, so that every amount can be worked by hand.

Energy costs 50 USD/MWh in Guatemala and 80 in El Salvador. Two firm contracts bring 60 and 40 MW south: NEW, on a newer
right that cost 1 USD/MWh, and OLD, on an older one. At 08:00 all fits, and both prices are 50. At 09:00 El Salvador
limits its imports:

    limit   NEW   OLD   CMORC                rent                    refund          net CVT
    50 MW   30    20    50 × 30 = 1,500      (30 + 40) × 30 = 2,100  30 × 1 = 30     −600
    80 MW   48    32    80 × 30 = 2,400      (48 + 40) × 30 = 2,640  12 × 1 = 12     −240

In 2019 both rights are older ones: the rent is 100 × 30, and the CARN 3,000 − 1,500.
"""

from dataclasses import dataclass
from datetime import date

from portal.days.models import Run
from portal.rulesets import rule_set
from portal.tables import day as tables
from portal.tables.case import DayCase
from settlement.daily.publication import publish_case
from settlement.daily.solutions import solved_run

CARN_DAY, DAY, REDISPATCHED, UNPUBLISHED = date(2019, 2, 5), date(2021, 1, 15), date(2021, 1, 16), date(2021, 1, 17)
SELLER, BUYER = "1GDEMO01", "2DDEMO01"
HOSTILE = "=1+1<b>%{x}</b><img src=x>"
"""OLD's holder, the name of a node, and the cause of the limit."""
SECRET = "UNPUBLISHED-AGENT"
GUARANTEE_CENTS = 987_654_321


def two_nodes(day, limit_mw=50, trader="TRADER"):
    older = date(2018, 12, 1)
    blocks = [
        ("NEW-F", 1, SELLER, "G", "injection", 60_000, 2000, "NEW"),
        ("OLD-F", 1, HOSTILE, "G", "injection", 40_000, 3000, "OLD"),
        ("SELL-G", 1, trader, "G", "injection", 500_000, 5000),
        ("BUY-G", 1, trader, "G", "withdrawal", 10_000, 20000),
        ("SELL-S", 1, trader, "S", "injection", 500_000, 8000),
        ("BUY-S", 1, BUYER, "S", "withdrawal", 30_000, 20000),
    ]
    return DayCase(
        day,
        rule_set(day),
        nodes=tables.NODES.frame([("G", "North", "GUA"), ("S", HOSTILE, "ELS"), ("H", "Alone", "HON")]),
        lines=tables.LINES.frame([("G", "S", "1", 0.0, 0.1)]),
        limits=tables.LIMITS.frame([("IMP_TOT_SAL", 9, -100_000, limit_mw * 1000, "ELS", False, HOSTILE)]),
        rights=tables.RIGHTS.frame(
            [
                ("DF-NEW", SELLER, "G", "S", 60_000, older if day.year < 2021 else date(2020, 11, 1), 60 * 744 * 100),
                ("DF-OLD", HOSTILE, "G", "S", 40_000, older, 0),
            ]
        ),
        contracts=tables.CONTRACTS.frame(
            [
                ("NEW", "CF", SELLER, "G", BUYER, "S", "DF-NEW", "seller"),
                ("OLD", "CF", HOSTILE, "G", BUYER, "S", "DF-OLD", "seller"),
            ]
        ),
        declarations=tables.DECLARATIONS.frame(
            (period, code, kw, kw) for period in (8, 9) for code, kw in (("NEW", 60_000), ("OLD", 40_000))
        ),
        offers=tables.OFFERS.frame((period, *block) for period in (8, 9) for block in blocks),
        guarantees=tables.GUARANTEES.frame((agent, GUARANTEE_CENTS) for agent in (SELLER, BUYER, HOSTILE, trader)),
    )


@dataclass(frozen=True)
class Runs:
    carn: Run
    day: Run
    replaced: Run
    redispatch: Run
    unpublished: Run


def publish_days(eor):
    return Runs(
        publish_case(two_nodes(CARN_DAY), eor),
        publish_case(two_nodes(DAY), eor),
        publish_case(two_nodes(REDISPATCHED), eor),
        publish_case(two_nodes(REDISPATCHED, 80), eor, "More room"),
        solved_run(two_nodes(UNPUBLISHED, trader=SECRET), eor),
    )
