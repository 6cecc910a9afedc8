import csv
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from io import BytesIO

import pyarrow.parquet as pq
import pytest

from portal.tables import day as tables
from reports.opendata import run_sets
from reports.opendata.catalogue import DATA_SETS
from settlement.daily.publication import publish_case
from tests.public.reading import Seen
from tests.public.situations import DAY, GUARANTEE_CENTS, HOSTILE, SECRET, two_nodes

DATA, YEARS = "/api/v1/public/data/", "first=2019-01-01&last=2021-12-31"


def parquet(response):
    return pq.read_table(BytesIO(response.content))


@pytest.mark.parametrize("name", DATA_SETS)
def test_a_data_set_is_the_same_in_every_form_and_holds_nothing_private(stranger, name):
    query = YEARS + "&version=all" * DATA_SETS[name].versioned
    files = {form: stranger.get(f"{DATA}{name}.{form}?{query}") for form in ("json", "csv", "parquet")}
    rows, table = files["json"].json(), parquet(files["parquet"])
    header, *lines = csv.reader(files["csv"].text.splitlines())
    assert len(rows) == len(lines) == table.num_rows == int(files["csv"]["X-Total-Count"])
    assert header == table.column_names
    assert stranger.get(f"{DATA}{name}/?{query}&page_size=3").json()["results"] == rows[:3]
    for row, line, record in zip(rows, lines, table.to_pylist(), strict=True):
        for value, cell, typed in zip(row.values(), line, record.values(), strict=True):
            assert (value is None) == (cell == "") == (typed is None)
            if isinstance(typed, Decimal):
                assert Decimal(value) == Decimal(cell) == typed
    assert not any(private in files["json"].text for private in (SECRET, "2021-01-17", str(GUARANTEE_CENTS // 100)))


def test_guarantees_are_no_data_set(stranger):
    assert stranger.get(f"{DATA}guarantees.csv").status_code == 404


@pytest.mark.parametrize("language", ["en", "es"])
def test_every_column_is_defined(runs, client_of, language):
    catalogue = client_of(None, language).get(DATA).json()
    assert catalogue["count"] == len(catalogue["results"]) == len(DATA_SETS)
    assert [(d["name"], c["name"]) for d in catalogue["results"] for c in d["columns"] if not c["meaning"]] == []
    columns = next(data for data in catalogue["results"] if data["name"] == "prices")["columns"]
    page = Seen(client_of(None, language), "/open-data/prices/")
    assert all(column["meaning"] in page.text for column in columns)


def test_a_period_has_its_start_and_end_with_their_offset(stranger):
    query = "first=2021-01-15&last=2021-01-15&period=9&node=S"
    start, end = "2021-01-15T09:00:00-06:00", "2021-01-15T10:00:00-06:00"
    when = {"date": "2021-01-15", "version": 1, "period": 9, "start": start, "end": end}
    price = {"node": "S", "price": "80.00", "borrowed_from": None}
    [row] = stranger.get(f"{DATA}prices.json?{query}").json()
    assert row.items() >= (when | price).items()
    [record] = parquet(stranger.get(f"{DATA}prices.parquet?{query}")).to_pylist()
    assert (record["start"].isoformat(), record["end"]) == (start, datetime.fromisoformat(end))


@pytest.mark.parametrize(
    ("query", "refunds"),
    [("", [(2, "-12.00")]), ("version=1", [(1, "-30.00")]), ("version=all", [(1, "-30.00"), (2, "-12.00")])],
)
def test_every_version_stays_available(stranger, query, refunds):
    rows = stranger.get(f"{DATA}charges.json?concept=REFUND&{query}").json()
    assert [(row["version"], row["amount_usd"]) for row in rows] == refunds


def test_what_is_missing_is_not_zero_and_an_outage_may_end_at_midnight(stranger, people):
    assert {row["node"] for row in stranger.get(f"{DATA}prices.json").json()} == {"G", "S"}
    border = stranger.get(f"{DATA}constraints.json?period=9&constraint=GUAELS").json()[0]
    assert (border["flow_mw"], border["max_mw"]) == ("80.000", None)
    case = two_nodes(DAY.replace(day=31))
    outage = tables.OUTAGES.frame([("G", "S", "1", 9, 23, True)])
    publish_case(replace(case, outages=outage), people.eor)
    cut = stranger.get(f"{DATA}reductions.json?contract=NEW").json()[0]
    assert (cut["constraint"], cut["required_final_mw"], cut["limit_mw"]) == ("UNCONNECTED", "0.000", None)
    assert stranger.get(f"{DATA}outages.json").json()[0]["end"] == "2021-02-01T00:00:00-06:00"


def test_pages_lead_through_every_row(stranger):
    rows, address = [], f"{DATA}prices/?{YEARS}&page_size=5"
    while address:
        page = stranger.get(address).json()
        rows, address = rows + page["results"], page["next"]
    assert len(rows) == page["count"] == 3 * 2 * 2
    assert rows == stranger.get(f"{DATA}prices.json?{YEARS}").json()


@pytest.mark.parametrize(("limit", "value"), [("MOST_DAYS", 2), ("MOST_BYTES", 100)])
def test_too_much_is_refused_and_never_cut_short(stranger, monkeypatch, limit, value):
    monkeypatch.setattr(run_sets, limit, value)
    response = stranger.get(f"{DATA}prices.csv?{YEARS}")
    assert response.status_code == 400 and "Ask for at most" in response.text
    assert "Ask for at most" in Seen(stranger, f"/open-data/prices/?{YEARS}").text
    assert stranger.get(f"{DATA}prices.csv")["X-Total-Count"] == "4"


@pytest.mark.parametrize(
    ("query", "remedy"),
    [
        ("prices.json?frist=2021-01-15", "Use one of: first, last, version"),
        ("prices.json?first=15/01/2021", "Write a date as 2021-01-15"),
        ("prices.json?first=2021-01-16&last=2021-01-15", "Swap the two"),
        ("prices.json?period=24", "Write an hour from 0 to 23"),
        ("prices.json?version=0", "Write a number"),
        ("prices.json?node=G&node=S", "Give one value"),
        ("country_prices.json?area=MEX", "Use one of: GUA"),
    ],
)
def test_a_mistaken_parameter_is_refused_with_a_remedy(stranger, query, remedy):
    response = stranger.get(DATA + query)
    assert response.status_code == 400 and remedy in response.text


def test_hostile_text_is_kept_whole_and_is_no_formula(stranger):
    assert stranger.get(f"{DATA}nodes.json?node=S").json()[0]["name"] == HOSTILE
    assert parquet(stranger.get(f"{DATA}nodes.parquet?node=S"))["name"].to_pylist() == [HOSTILE]
    assert next(csv.DictReader(stranger.get(f"{DATA}nodes.csv?node=S").text.splitlines()))["name"] == f"'{HOSTILE}"
