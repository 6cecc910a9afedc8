"""The tests of the corrections to auctions and to the 2002 dispatch: in which months or periods a fault could act."""

from collections import Counter, defaultdict
from decimal import Decimal, InvalidOperation
from math import hypot

from portal.rulesets import RULE_SETS
from reports.bundles.calc.comparison import Row
from reports.bundles.calc.corrections.evidence import Evidence, TextTables, grouped

_KEYS = {
    "allocations": ("month", "bid"),
    "flows": ("month", "line"),
    "verification": ("month", "constraint"),
    "constraints": ("month", "constraint", "test", "side"),
    "implied_prices": ("month", "node"),
}


def _months(run: Evidence) -> set[str]:
    return {month["month"] for month in run.record["months"]}


def _pairs(run: Evidence, table: str) -> list[tuple[Row, Row]]:
    """Each row of a table as published and as repeated. A side that lacks the row has an empty one."""
    then, now = (tables.keyed(table, *_KEYS[table]) for tables in (run.published, run.repeated))
    return [(then.get(key, {}), now.get(key, {})) for key in then | now]


def tied_bids(run: Evidence) -> set[str]:
    """The months in which awards, or their supply of losses, moved while the bids' total worth stood.

    The worth may differ by what truncating the awards to the kW explains.
    """
    gain, slack = _worth_gained(run)
    return {month for month in gain if abs(gain[month]) <= slack[month]}


def idle_lines(run: Evidence) -> set[str]:
    """The months in which a line with losses was published with no flow and now has some, and the awards gain by it."""
    gain, slack = _worth_gained(run)
    woken = {
        now["month"]
        for then, now in _pairs(run, "flows")
        if then and now and not float(then["flow_mw"]) and float(now["loss_mw"])
    }
    return {month for month in woken if gain[month] > slack[month]}


def local_optima(run: Evidence) -> set[str]:
    """The months with a negative price of losses both then and now, in which the awards' worth moved."""
    gain, slack = _worth_gained(run)
    months = _losses_earn(run.published) & _losses_earn(run.repeated)
    return {month for month in months if abs(gain[month]) > slack[month]}


def _losses_earn(tables: TextTables) -> set[str]:
    of_losses = (row for row in tables["constraints"] if row["constraint"] == "LOSSES")
    return {row["month"] for row in of_losses if float(row["shadow_price"]) < 0}


def _worth_gained(run: Evidence) -> tuple[dict[str, float], dict[str, float]]:
    """For each month, how much more the repeat's awards are worth, and how much their truncation could explain."""
    bids = {bid["bid"]: bid for bid in run.case["bids"]}
    gain, slack = defaultdict[str, float](float), defaultdict[str, float](float)
    for then, now in _pairs(run, "allocations"):
        if then and now and (then["mw"], then["loss_mw"]) != (now["mw"], now["loss_mw"]):
            bid = bids[now["bid"]]
            price = float(bid["amount_usd"]) / float(bid["mw"])
            mw, lost = (float(now[column]) - float(then[column]) for column in ("mw", "loss_mw"))
            cost = float(bid.get("loss_cost_usd") or price)
            gain[now["month"]] += (-price if bid.get("kind") == "sale" else price) * mw - cost * lost
            slack[now["month"]] += 0.0011 * price + 0.01
    return gain, slack


def tied_limits(run: Evidence) -> set[str]:
    """The months in which several limits were full at once, and a shadow price moved under the same capacities."""
    if run.published["announced_capacities"] != run.repeated["announced_capacities"]:
        return set()
    full = Counter(row["month"] for row in run.repeated["constraints"])
    moved = {(then | now)["month"] for then, now in _pairs(run, "constraints") if then != now}
    return {month for month in moved if full[month] > 1}


def _islands(run: Evidence) -> dict[str, set[str]]:
    """The nodes of each node's island. Those of one island share one set."""
    island = dict[str, set[str]]()
    for line in run.case["lines"]:
        ends = line["from_node"], line["to_node"]
        larger, smaller = sorted((island.setdefault(end, {end}) for end in ends), key=len, reverse=True)
        if larger is not smaller:
            larger |= smaller
            island.update(dict.fromkeys(smaller, larger))
    return island


def several_hubs(run: Evidence) -> set[str]:
    """Every month, if in some island several nodes tie for the most lines, and so for the reference of its prices."""
    lines_at = Counter(line[end] for line in run.case["lines"] for end in ("from_node", "to_node"))
    island = _islands(run)
    counts = ([lines_at[node] for node in nodes] for nodes in {id(nodes): nodes for nodes in island.values()}.values())
    return _months(run) if any(of_island.count(max(of_island)) > 1 for of_island in counts) else set()


def stuck_counterflow(run: Evidence) -> set[str]:
    """The months that were published with a negative price of losses, and with an island that lost nothing."""
    negative, island = _losses_earn(run.published), _islands(run)
    at = {f"{line['from_node']}-{line['to_node']}-{line['circuit']}": line["from_node"] for line in run.case["lines"]}
    lost = defaultdict[tuple[str, int], float](float)
    for row in run.published["flows"]:
        lost[row["month"], id(island[at[row["line"]]])] += abs(float(row["loss_mw"]))
    return {month for (month, _), mw in lost.items() if not mw and month in negative}


def last_digits(run: Evidence) -> set[str]:
    """The months in which no figure moved by more than its last digit.

    Prices and payments that `tied_limits` or `several_hubs` account for are left aside.
    """
    repriced, months = tied_limits(run), _months(run)
    rebased = repriced | several_hubs(run)
    for table in _KEYS:
        for then, now in _pairs(run, table):
            month = (then | now)["month"]
            if table in ("constraints", "implied_prices") and month in rebased:
                continue
            columns = [name for name in then if not name.startswith("limited_")]
            columns = [name for name in columns if not (name.startswith("payment") and month in repriced)]
            if not (then and now and all(_near(then[name], now[name]) for name in columns)):
                months.discard(month)
    return months


def _near(then: str, now: str) -> bool:
    """Whether two figures are within one unit of their last place, or of the fourth decimal if they have more."""
    try:
        unit = Decimal(1).scaleb(-min(4, len(now.partition(".")[2])))
        return then == now or abs(Decimal(then) - Decimal(now)) <= unit
    except InvalidOperation:
        return False


def older_capacities(run: Evidence) -> set[str]:
    """Every month, if the capacities came from studies under a rule set that takes "the least of the least" of them."""
    return _months(run) if run.case["studies"] and RULE_SETS[run.record["rules"]].capacities == "least" else set()


def tied_neighbours(run: Evidence) -> set[str]:
    """Every month, if minimum prices moved and some node has two neighbours across lines of the same impedance."""
    neighbours = defaultdict(set)
    for line in run.case["lines"]:
        impedance = hypot(float(line["r_pu"]), float(line["x_pu"]))
        neighbours[line["from_node"], impedance].add(line["to_node"])
        neighbours[line["to_node"], impedance].add(line["from_node"])
    moved = any(run.published[name] != run.repeated[name] for name in ("minimums", "announced_projected_prices"))
    return _months(run) if moved and any(len(nodes) > 1 for nodes in neighbours.values()) else set()


def tied_bids_of_2002(run: Evidence) -> set[str]:
    """The periods of a 2002 dispatch in which awards moved while every price stood."""
    periods = [
        {table: grouped(tables[table], "period") for table in ("prices", "awards")}
        for tables in (run.published, run.repeated)
    ]
    then, now = periods
    return {
        period
        for period, awards in now["awards"].items()
        if awards != then["awards"].get(period) and now["prices"][period] == then["prices"].get(period)
    }
