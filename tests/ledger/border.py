"""One hour on one lossless line from Guatemala to El Salvador, small enough to settle by hand.

The cast's agent sells 100 MW firm to its buyer on an older right of 100 MW, for which it pays 1 USD/MWh. El Salvador
limits its import to 60 MW, so the contract is cut to 60. Prices are 30 in Guatemala and 80 in El Salvador, where a
trader buys 20 MW from a local plant. The seller pays a CMORC of 60 × 50 = 3,000 and earns a rent of 100 × 50 = 5,000:
the compensation account loses 2,000, which is El Salvador's CARN.
"""

from datetime import date

from portal.rulesets import rule_set
from portal.tables import day as schemas
from portal.tables.case import DayCase

SELLER, BUYER, PLANT, TRADER = "1GDEMO01", "2DDEMO01", "2GDEMO01", "2CDEMO01"
DAY = date(2019, 1, 10)


def border_day(day=DAY, limit_mw=60, called_on=date(2018, 6, 1), payment_cents=74_400_00):
    return DayCase(
        day,
        rule_set(day),
        nodes=schemas.NODES.frame([("G", "", "GUA"), ("S", "", "ELS")]),
        lines=schemas.LINES.frame([("G", "S", "1", 0.0, 0.1)]),
        limits=schemas.LIMITS.frame([("IMP_TOT_SAL", 7, -300_000, limit_mw * 1000, "ELS")]),
        rights=schemas.RIGHTS.frame([("DF", SELLER, "G", "S", 100_000, called_on, payment_cents)]),
        contracts=schemas.CONTRACTS.frame([("CF", "CF", SELLER, "G", BUYER, "S", "DF", "seller")]),
        declarations=schemas.DECLARATIONS.frame([(7, "CF", 100_000, 100_000)]),
        offers=schemas.OFFERS.frame(
            [
                (7, "FLEX", 1, SELLER, "G", "injection", 100_000, 20_00, "CF"),
                (7, "NORTH", 1, "1GDEMO02", "G", "injection", 200_000, 30_00),
                (7, "SOUTH", 1, PLANT, "S", "injection", 200_000, 80_00),
                (7, "LOAD", 1, TRADER, "S", "withdrawal", 20_000, 100_00),
            ]
        ),
    )
