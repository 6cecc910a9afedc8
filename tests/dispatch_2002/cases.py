"""Small 2002 cases. Unless a test says otherwise, each country carries 100 MW either way at 1.00 USD/MWh."""

from datetime import date

from auctions.dispatch_2002.calc import tables
from auctions.dispatch_2002.calc.case import DispatchCase
from auctions.dispatch_2002.calc.run import dispatch

DAY = date(2002, 9, 4)


def curves(**own):
    """`ELS=[(MW, cents), ...]` gives a country's steps, the same in both directions."""
    return tables.CURVES.frame(
        (None, area, 0, 23, direction, mw * 1000, cents)
        for area in ("ELS", "NIC", "CRI")
        for direction in tables.DIRECTIONS
        for mw, cents in own.get(area, [(100, 100)])
    )


def case_of(bids, links=(), loss_price=None, **own_curves):
    """A bid is (side, node or "from>to", MW, cents), in period 0."""
    rows = [
        (0, f"B{k:02d}", "AGENT", side, *nodes.partition(">")[::2], mw * 1000, cents)
        for k, (side, nodes, mw, cents) in enumerate(bids)
    ]
    frames = tables.BIDS.frame(rows), curves(**own_curves), tables.LINK_DATA.frame(links), tables.TOLL_INPUTS.frame()
    return DispatchCase(DAY, *frames, loss_price)


def solved(*args, **options):
    """The MW accepted of each bid, the prices by node, and the whole result."""
    result = dispatch(case_of(*args, **options))
    return [kw / 1000 for kw in result.awards["kw"]], result.prices.set_index("node")["price_cents"], result
