"""The test of each correction to the predispatch: the periods of a day in which its fault could act."""

from collections import Counter, defaultdict

from reports.bundles.calc.corrections.evidence import Evidence, grouped

_BLOCK = ("period", "offer", "block")
_NAMES = ("node", "offer", "block", "contract", "constraint")
_OVER_A_KW = 0.0015


def cut_with_losses(day: Evidence) -> set[str]:
    """The periods in which the priority of a contract that takes any price could reach the prices.

    A non-firm contract with no bid was cut or ran in a shortage, or a firm one was cut on a network with losses. The
    fault shows in prices or energies, so a period in which those stand is left out.
    """
    non_firm, with_no_bid = _non_firm(day), _with_no_bid(day)
    lossy, short = any(float(line["r_pu"]) for line in day.case["lines"]), grouped(day.repeated["shortfalls"], "period")
    acting = set()
    for row in (*day.published["commitments"], *day.repeated["commitments"]):
        cut = row["declared_final_mw"] != row["declared_initial_mw"]
        if row["contract"] not in non_firm:
            acting |= {row["period"]} if cut and lossy else set()
        elif (row["period"], row["contract"]) in with_no_bid and (cut or row["period"] in short):
            acting.add(row["period"])
    moved = _moved(day, "prices", "price") | _moved(day, "awards", "mw") | _moved(day, "commitments", "withdrawn_mw")
    return acting & moved


def _non_firm(day: Evidence) -> set[str]:
    return {row["contract"] for row in day.case["contracts"] if row["type"] != "CF"}


def _with_no_bid(day: Evidence) -> set[tuple[str, str]]:
    """Each period and non-firm contract that has no bid for transmission."""
    bidding = {(row["period"], row["contract"]) for row in day.case["offers"] if row["side"] == "transmission"}
    non_firm, rows = _non_firm(day), (*day.published["commitments"], *day.repeated["commitments"])
    return {(row["period"], row["contract"]) for row in rows if row["contract"] in non_firm} - bidding


def price_with_a_range(day: Evidence) -> set[str]:
    """The periods in which prices moved behind a full limit while every award stayed, but for tied ones.

    Other blocks, or none, are now at the margin, or one that wins nothing is, or a shadow price moved.
    """
    then, now = (
        {tuple(row[name] for name in _BLOCK) for row in tables["awards"] if row["marginal"] == "yes"}
        for tables in (day.published, day.repeated)
    )
    full = {row["period"] for row in day.repeated["constraints"] if _is_full(row)}
    other_prices = {block[0] for block in then ^ now} | _moved(day, "constraints", "shadow_price")
    other_prices |= {row["period"] for row in day.repeated["awards"] if not float(row["mw"])}
    return (full & other_prices & _moved(day, "prices", "price")) - (_moved(day, "awards", "mw") - tied_offers(day))


def _moved(day: Evidence, table: str, column: str) -> set[str]:
    """The periods in which a column's figures differ. A row that is left out counts as zero."""
    then, now = (
        {
            period: {(*(row.get(name) for name in _NAMES), row[column]) for row in rows if float(row[column] or 0)}
            for period, rows in grouped(tables[table], "period").items()
        }
        for tables in (day.published, day.repeated)
    )
    return {period for period in then | now if then.get(period, set()) != now.get(period, set())}


def tied_offers(day: Evidence) -> set[str]:
    """The periods in which awards moved among several blocks, all at the margin, whose owners neither gain nor lose.

    A bid of nothing for transmission is tied with sending nothing, so it needs no second block.
    """
    then, now = day.published.keyed("awards", *_BLOCK), day.repeated.keyed("awards", *_BLOCK)
    moved = {
        block: row["marginal"] == "yes"
        for block, row in (then | now).items()
        if float(then.get(block, {}).get("mw", 0)) != float(now.get(block, {}).get("mw", 0))
    }
    several = {period for period, count in Counter(block[0] for block in moved).items() if count > 1}
    offers = day.case.keyed("offers", *_BLOCK)
    for_nothing = {
        block for block in moved if offers[block]["side"] == "transmission" and not float(offers[block]["price"])
    }
    not_tied = {block[0] for block, at_margin in moved.items() if not at_margin and block not in for_nothing}
    return (several | {block[0] for block in for_nothing}) - not_tied


def zero_offers(day: Evidence) -> set[str]:
    """The periods in which a block at zero is at the margin, and no price moved by more than its last digit."""
    free = {tuple(row[name] for name in _BLOCK) for row in day.case["offers"] if not float(row["price"])}
    at_margin = {
        row["period"]
        for row in (*day.published["awards"], *day.repeated["awards"])
        if row["marginal"] == "yes" and tuple(row[name] for name in _BLOCK) in free
    }
    return at_margin - _repriced(day)


def _repriced(day: Evidence) -> set[str]:
    """The periods in which a price moved by more than its last digit.

    A tight loop multiplies that digit, so a price may also move by a hundred-thousandth of itself.
    """
    then = day.published.keyed("prices", "period", "node")
    return {
        key[0]
        for key, row in day.repeated.keyed("prices", "period", "node").items()
        if key not in then or abs((now := float(row["price"])) - float(then[key]["price"])) > 0.0101 + abs(now) / 1e5
    }


def negative_offers(day: Evidence) -> set[str]:
    """The periods in which awards moved under negative prices, on a network with losses.

    With no negative offer, those are the periods in which the search had driven every price below zero.
    """
    if not any(float(line["r_pu"]) for line in day.case["lines"]):
        return set()
    offered = {row["period"] for row in day.case["offers"] if row["side"] == "injection" and float(row["price"]) < 0}
    priced = {row["period"] for row in day.repeated["prices"] if float(row["price"]) < 0}
    published = grouped(day.published["prices"], "period")
    sunk = {period for period, rows in published.items() if all(float(row["price"]) < 0 for row in rows)}
    return ((offered & priced) | (sunk - offered)) & _moved(day, "awards", "mw")


def tied_shortfalls(day: Evidence) -> set[str]:
    """The periods in which other required energy went unserved, at the same prices but for an island's."""
    return _moved(day, "shortfalls", "mw") - (_repriced(day) - island_with_own_price(day))


def tied_transmission(day: Evidence) -> set[str]:
    """The periods in which a bid for transmission is at the margin, and its contract has flexibility offers.

    Those are no larger than what the bid wins, so the way in which its tie is shared can move everything else.
    """
    offers = day.case.keyed("offers", *_BLOCK)
    flexible = {(row["period"], row["contract"]) for row in offers.values() if row["side"] != "transmission"}
    at_margin = (
        offers.get(tuple(row[name] for name in _BLOCK), {})
        for row in (*day.published["awards"], *day.repeated["awards"])
        if row["marginal"] == "yes"
    )
    bids = {(offer["period"], offer["contract"]) for offer in at_margin if offer.get("side") == "transmission"}
    return {period for period, _ in bids & flexible}


def last_digits(day: Evidence) -> set[str]:
    """The periods in which a flow or a price moved by its last digit and no more, while every award stayed.

    Only those count that have a contract with no bid, a shortfall, or two equal blocks or a negative one at the margin.
    """
    offers = day.case.keyed("offers", *_BLOCK)
    at_margin = (row for row in day.repeated["awards"] if row["marginal"] == "yes")
    equal = Counter((row["period"], offers[tuple(row[name] for name in _BLOCK)]["price"]) for row in at_margin)
    acting = {period for (period, price), count in equal.items() if count > 1 or float(price) < 0}
    acting |= {period for period, _ in _with_no_bid(day)} | {row["period"] for row in day.repeated["shortfalls"]}
    then, far = day.published.keyed("flows", "period", "line"), _repriced(day)
    moved, limits = _moved(day, "prices", "price"), day.published.keyed("constraints", "period", "constraint")
    for key, row in day.repeated.keyed("constraints", "period", "constraint").items():
        if 0 < abs(float(row["flow_mw"]) - float(limits.get(key, row)["flow_mw"])) < _OVER_A_KW:
            moved.add(row["period"])
    for key, row in day.repeated.keyed("flows", "period", "line").items():
        if gap := max(abs(float(row[name]) - float(then[key][name])) for name in ("flow_mw", "loss_mw")):
            (moved if gap < _OVER_A_KW else far).add(row["period"])
    return (acting & moved) - far - _moved(day, "awards", "mw")


def price_parts(day: Evidence) -> set[str]:
    """The periods in which a cent passed between a price's parts for losses and for congestion, and no price moved."""
    then, passed = day.published.keyed("prices", "period", "node"), defaultdict(set)
    for key, row in day.repeated.keyed("prices", "period", "node").items():
        loss, congestion = (
            round(100 * (float(row[part]) - float(then.get(key, row)[part]))) for part in ("loss", "congestion")
        )
        passed[row["period"]].add(abs(loss) if loss == -congestion else None)
    return {period for period, cents in passed.items() if cents - {0} == {1}} - _moved(day, "prices", "price")


def held_lines(day: Evidence) -> set[str]:
    """The periods in which a line was published as held, with no shadow price, and is no longer listed."""
    return {row["period"] for row in _no_longer_held(day) if not float(row["shadow_price"])}


def blocked_trade(day: Evidence) -> set[str]:
    """The periods in which awards moved, and a line that was published as held is no longer listed."""
    return {row["period"] for row in _no_longer_held(day)} & _moved(day, "awards", "mw")


def _no_longer_held(day: Evidence) -> list[dict[str, str]]:
    then, now = (tables.keyed("constraints", "period", "constraint") for tables in (day.published, day.repeated))
    return [row for key, row in then.items() if key not in now and row["min_mw"] == row["max_mw"] != ""]


def idle_flexibility(day: Evidence) -> set[str]:
    """The periods in which a flexibility offer was at the margin, though its non-firm contract sent nothing."""
    offers, non_firm = day.case.keyed("offers", *_BLOCK), _non_firm(day)
    idle = {
        (row["period"], row["contract"]) for row in day.repeated["commitments"] if not float(row["declared_final_mw"])
    }
    listed = (offers[block] for block in day.published.keyed("awards", *_BLOCK) | day.repeated.keyed("awards", *_BLOCK))
    return {
        offer["period"]
        for offer in listed
        if offer["side"] != "transmission"
        and offer["contract"] in non_firm
        and (offer["period"], offer["contract"]) in idle
    }


def tied_limits(day: Evidence) -> set[str]:
    """The periods in which several limits were full at once, or a closed one is now shown full on its other side."""
    full = Counter(row["period"] for row in day.repeated["constraints"] if _is_full(row))
    then, now = (tables.keyed("constraints", "period", "constraint") for tables in (day.published, day.repeated))
    turned = (row for key, row in now.items() if {row["binding"], then.get(key, row)["binding"]} == {"min", "max"})
    closed = {row["period"] for row in turned if row["min_mw"] == row["max_mw"]}
    return closed | {period for period, count in full.items() if count > 1}


def _is_full(limit: dict[str, str]) -> bool:
    bounds = [float(limit[side]) for side in ("min_mw", "max_mw") if limit[side]]
    return bool(limit["binding"]) or any(abs(float(limit["flow_mw"]) - bound) < _OVER_A_KW for bound in bounds)


def island_with_own_price(day: Evidence) -> set[str]:
    """The periods in which a node now borrows its price, or borrows it from another neighbour, or no longer does.

    One whose borrowed price stops at its island's own offer names no lender. It has lost its part for losses, or is
    now the price of a block that is at the margin and wins nothing.
    """
    opened = any(row["out_of_service"] == "yes" for row in day.case["outages"])
    then, offers = day.published.keyed("prices", "period", "node"), day.case.keyed("offers", *_BLOCK)
    awards = day.repeated.keyed("awards", *_BLOCK)
    unused = {(block[0], offers[block]["price"]) for block, row in awards.items() if not float(row["mw"])}
    return {
        period
        for (period, node), row in day.repeated.keyed("prices", "period", "node").items()
        if (before := then.get((period, node)))
        and (
            row["borrowed_from"] != before["borrowed_from"]
            or (opened and _now_flat(before, row) and (before["loss"] != "0.00" or (period, row["price"]) in unused))
        )
    }


def _now_flat(before: dict[str, str], now: dict[str, str]) -> bool:
    return now["loss"] == now["congestion"] == "0.00" and now["price"] != before["price"]
