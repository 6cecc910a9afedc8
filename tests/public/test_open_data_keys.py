"""Every column that names a row of another data set finds it."""

from dataclasses import replace
from datetime import date

import pytest

from auctions.dispatch_2002.calc.chain import LINKS
from portal.jobs.runner import run_waiting
from portal.market import AREAS, TRANSFER_LIMITS
from portal.tables import day as tables
from reports.opendata.catalogue import DATA_SETS
from settlement.daily.publication import publish_case
from tests.dispatch_2002.test_portal import API, run
from tests.public.reading import Seen
from tests.public.situations import two_nodes
from tests.public.test_open_data import DATA

RUNS = "/api/v1/public/runs/"
NO_KEYS = {
    "standing",
    *("agent", "seller", "buyer", "holder"),  # No data set lists the agents.
    *("bid", "circuit", "rules", "ground", "concept", "kind", "contract_type", "limited_by"),
}


@pytest.fixture
def both_kinds(runs, people, client_of):
    """Two versions under the rules of 2002 and a draft, then a day with rows in the rarer tables."""
    eor = client_of(people.eor)
    for _ in range(2):
        eor.post(f"{API}{run(eor).json()['id']}/publish/")
    run(eor, "2002-09-05")
    case = two_nodes(date(2021, 1, 20))
    offers = case.offers[(case.offers["period"] == 9) | case.offers["offer"].isin(["NEW-F", "BUY-G"])]
    troubled = replace(
        case,
        offers=offers,
        outages=tables.OUTAGES.frame([("G", "S", "1", 9, 9, True)]),
        exempt_periods=tables.EXEMPT_PERIODS.frame([(8, "Storm")]),
        unmatched=tables.UNMATCHED.frame([(3, "NEW", "G", "S", 5_000, "buyer")]),
        national=tables.NATIONAL.frame([(8, "G", 1000, 1000)]),
        declarations=tables.DECLARATIONS.frame([*case.declarations.to_dict("records"), (7, "NEW", 99_000, 99_000)]),
    )
    publish_case(troubled, people.eor)
    return client_of(None)


def everything(client, name):
    return client.get(f"{DATA}{name}.json?first=2002-01-01" + "&version=all" * DATA_SETS[name].versioned).json()


def test_a_publication_leads_to_its_own_bundle_under_any_rules(both_kinds):
    published = everything(both_kinds, "publications")
    assert [(row["date"], row["version"], row["is_current"]) for row in published] == [
        *(("2002-09-04", 1, False), ("2002-09-04", 2, True), ("2019-02-05", 1, True), ("2021-01-15", 1, True)),
        *(("2021-01-16", 1, False), ("2021-01-16", 2, True), ("2021-01-20", 1, True)),
    ]
    assert [row["reason"] for row in published if row["reason"]] == ["More room"]
    for row in published:
        listed = both_kinds.get(f"{RUNS}{row['run']}/").json()
        same = ("date", "version", "rules")
        assert [listed[name] for name in (*same, "current")] == [row[name] for name in (*same, "is_current")]
    assert len(everything(both_kinds, "publications")) == both_kinds.get(f"{RUNS}?kind=day").json()["count"]


def test_a_day_under_the_rules_of_2002_has_its_results(both_kinds):
    # The seller's 50, two tolls, 0.35 and 0.11, and El Salvador's CVT of 1.00.
    [row] = both_kinds.get(f"{DATA}dispatch_2002_prices.json?node=15S").json()
    assert (row["date"], row["version"], row["period"], row["price"]) == ("2002-09-04", 2, 7, "51.46")
    assert both_kinds.get(f"{DATA}dispatch_2002_awards.parquet?version=all")["X-Total-Count"] == "4"
    assert "first=2002-09-04" in Seen(both_kinds, "/open-data/dispatch_2002_flows/").main


def test_every_key_joins(both_kinds):
    run_waiting()
    data = {name: everything(both_kinds, name) for name in DATA_SETS}
    assert [name for name, rows in data.items() if not rows] == ["auction_awards"]

    def known(name, row, *columns):
        return {"-".join(str(other[c]) for c in columns) for other in data[name] if day_of(other) == day_of(row)}

    def day_of(row):
        return row["date"], row["version"]

    def targets(name, column, row):
        lines = known("lines", row, "from_node", "to_node", "circuit")
        if column.endswith("area"):
            return set(AREAS)
        if column.endswith("node") or column == "borrowed_from":
            return known("dispatch_2002_prices" if "2002" in name else "nodes", row, "node")
        return {
            "line": lines | {"UNCONNECTED", "ROUNDING"},
            "constraint": {*lines, *TRANSFER_LIMITS, "UNCONNECTED"},
            "link": {link.name for link in LINKS},
            "contract": known("contracts", row, "contract"),
            "right": known("rights", row, "right"),
            "offer": known("offers", row, "offer"),
            "reference": {code for key in ("contract", "right", "offer") for code in known(f"{key}s", row, key)},
        }[column]

    days = {day_of(row) for row in data["publications"]}
    for name in data.keys() - {"auction_awards", "compensation_account"}:
        codes = [c.name for c in DATA_SETS[name].columns if c.kind.name == "ID" or c.name.endswith(("area", "node"))]
        codes += {"constraint", "link"} & {c.name for c in DATA_SETS[name].columns}
        for row in data[name]:
            assert day_of(row) in days, name
            for column in set(codes) - NO_KEYS:
                assert row[column] is None or row[column] in targets(name, column, row), (name, column, row)
    for row in data["awards"]:
        assert f"{row['period']}-{row['offer']}-{row['block']}" in known("offers", row, "period", "offer", "block")
    assert {row["date"] for row in data["compensation_account"]} <= {day for day, _ in days}
    assert days == {day_of(row) for row in data["prices"] + data["dispatch_2002_prices"]}
