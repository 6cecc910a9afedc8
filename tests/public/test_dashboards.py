import csv
from datetime import date, timedelta
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from portal.web.charts import AREA_COLOURS
from reports.dashboards.catalogue import DASHBOARDS
from reports.summaries.updates import TALLIES
from settlement.carn.exemptions import ExemptPeriod, Ground, exempt
from settlement.daily.publication import publish_case
from settlement.ledger.calc.entries import CGC, Account
from settlement.ledger.models import Line
from tests.public.reading import Seen, total
from tests.public.situations import CARN_DAY, DAY, HOSTILE, SELLER, two_nodes

JANUARY, YEARS = "first=2021-01-01&last=2021-01-31", "first=2019-01-01&last=2021-12-31"


def booked(**matching):
    return Decimal(Line.objects.filter(**matching).total()) / 100


@pytest.mark.parametrize(
    ("days", "first", "rent", "cmorc"),
    [(JANUARY, DAY, 2100 + 2640, 1500 + 2400), (YEARS, CARN_DAY, 3000 + 2100 + 2640, 1500 + 1500 + 2400)],
)
def test_every_chart_of_rent_adds_up_to_the_ledger(stranger, days, first, rent, cmorc):
    assert (-booked(concept="RC", day__gte=first), booked(concept="CMORC", day__gte=first)) == (rent, cmorc)
    page = Seen(stranger, f"/dashboards/rent/?{days}")
    for panel in ("rent", "kinds", "paths", "holders"):
        assert page.drawn(panel) == {"Rent paid": rent, "CMORC collected": cmorc}


def test_refunds_add_up_to_the_ledger(stranger):
    page = Seen(stranger, f"/dashboards/refunds/?{JANUARY}")
    assert -booked(concept="REFUND", kind="agent") == 30 + 12
    assert page.drawn("refunds") == page.drawn("rights") == {"Refunds paid": 30 + 12}
    assert page.drawn("countries") == page.drawn("limits") == {"Energy cut": 50 + 20}


def test_the_account_ends_at_the_ledgers_balance(stranger):
    page = Seen(stranger, f"/dashboards/account/?{JANUARY}")
    moved = -600 - 30 - 240 - 12
    assert page.drawn("movement") == page.drawn("concepts") == {"Into the account": moved}
    assert page.charts["balance"]["data"][0]["y"][-1] == -1500 + moved == -Line.objects.of(CGC).total() / 100


def test_the_carn_follows_the_ledger_through_an_exemption(stranger):
    page = Seen(stranger, "/dashboards/carn/")
    assert page.drawn("months") == page.drawn("half_years") == {"El Salvador": 1500}
    assert Line.objects.of(Account.carn("ELS")).total() == 1500_00
    exempt(key="fire", ground=Ground.FORCE_MAJEURE, spans=[ExemptPeriod(CARN_DAY, 9)], area="ELS")
    page = Seen(stranger, "/dashboards/carn/")
    assert Line.objects.of(Account.carn("ELS")).total() == 0
    for panel in ("by_area", "by_constraint", "by_cause"):
        assert page.drawn(panel) == {"Billed": 0, "Exempted": 1500}
    assert total(page.charts["hours"]["data"][0]) == 1500


@pytest.mark.parametrize(
    ("days", "rent"),
    [
        ("first=2019-02-05&last=2021-01-15", 3000 + 2100),
        ("first=2019-02-06&last=2021-01-31", 2100 + 2640),
        ("first=2021-01-16&last=2021-06-30", 2640),
        (f"{JANUARY}&vintage=older", 1200 + 1200),
        (f"{JANUARY}&holder={SELLER}&area=ELS&origin=GUA", 900 + 1440),
    ],
)
def test_filters_and_parts_of_months_count_each_day_once(stranger, days, rent):
    assert Seen(stranger, f"/dashboards/rent/?{days}").drawn("rent")["Rent paid"] == rent


def test_prices_keep_their_countrys_colour_and_show_gaps_as_gaps(stranger):
    north, south = Seen(stranger, "/dashboards/prices/?first=2021-01-15").charts["prices"]["data"]
    assert (north["line"]["color"], south["line"]["color"]) == (AREA_COLOURS["GUA"], AREA_COLOURS["ELS"])
    assert north["y"] == [50, 50, *[None] * 22, 50, 50]
    assert south["y"] == [50, 80, *[None] * 22, 50, 80]


def test_the_map_and_the_nodes_open_on_the_congested_hour(stranger):
    text = Seen(stranger, "/dashboards/map/?day=2021-01-15").text
    assert "Borders at 09:00 Guatemala → El Salvador 50.0 MW" in text and "Honduras —" in text
    assert "Nodes with a price 2 of 3" in Seen(stranger, "/dashboards/nodes/?day=2021-01-15").text
    assert "Congestion in the region 2 of 4 hours" in Seen(stranger, "/dashboards/congestion/").text


@pytest.mark.parametrize("slug", DASHBOARDS)
def test_odd_filters_get_a_message(stranger, slug):
    def page(query):
        return Seen(stranger, f"/dashboards/{slug}/?{query}")

    assert "Clear the filters" in page("first=2010-01-01&last=2010-01-02&day=2010-01-01&month=2010-01").text
    assert "errorlist" in page("first=soon&day=soon&month=soon").main
    assert "errorlist" in page("first=0001-01-01&last=9999-12-31&day=9999-12-31&month=9999-12").main


def test_hostile_text_stays_text_in_charts_tables_and_downloads(stranger):
    for slug, panel, column in (("rent", "holders", 0), ("carn", "by_cause", 0), ("nodes", "nodes", 1)):
        page = Seen(stranger, f"/dashboards/{slug}/")
        assert HOSTILE in page.text and "<img src=x" not in page.source
        drawn = str(page.charts[panel])
        assert "&lt;b&gt;%&#123;x}" in drawn and "<b>" not in drawn
        rows = csv.reader(stranger.get(f"/dashboards/{slug}/{panel}.csv").text.splitlines())
        assert f"'{HOSTILE}" in [row[column] for row in rows]
        sheet = load_workbook(BytesIO(stranger.get(f"/dashboards/{slug}/{panel}.xlsx").content)).active
        assert [cell.data_type for row in sheet for cell in row if cell.value == HOSTILE] == ["s"]


def test_a_download_keeps_the_pages_filters(stranger):
    page = Seen(stranger, f"/dashboards/rent/?{JANUARY}&vintage=newer")
    rows = stranger.get(next(to for text, to in page.links if text == "CSV")).text.splitlines()
    assert rows[1:] == ["2021-01-15,900.00,900.00", "2021-01-16,1440.00,1440.00"]


def test_rebuilding_restores_the_summaries(stranger):
    for model in TALLIES:
        model.objects.all().delete()
    call_command("rebuild_summaries")
    assert Seen(stranger, f"/dashboards/rent/?{YEARS}").drawn("rent")["Rent paid"] == 3000 + 2100 + 2640


def test_queries_do_not_grow_with_the_days(stranger, people):
    totals = ("totals/rent", "totals/congestion", "carn", "account", "prices/ELS")
    pages = ["/", "/explain/", *(f"/dashboards/{slug}/?{YEARS}" for slug in DASHBOARDS)]
    pages += [f"/explain/{name}/?{YEARS}" for name in totals]
    pages += [f"/api/v1/public/data/{name}.csv" for name in ("publications", "country_prices", "carn_shares")]

    def counts():
        for address in pages:
            with CaptureQueriesContext(connection) as queries:
                assert stranger.get(address).status_code == 200
            yield address, len(queries)

    before = dict(counts())
    for day in (date(2019, 3, 1), DAY + timedelta(5)):
        publish_case(two_nodes(day, trader=f"T{day}"), people.eor)
    assert dict(counts()) == before


def test_a_week_with_one_published_day_labels_its_hours(stranger):
    page = Seen(stranger, f"/dashboards/prices/?first={DAY - timedelta(6)}&last={DAY}")
    assert "%H:%M" in page.charts["prices"]["layout"]["xaxis"]["tickformat"]


def test_the_home_page_has_no_dead_downloads_when_nothing_was_cut_or_congested(stranger, people):
    publish_case(two_nodes(date(2021, 6, 1), 500), people.eor)
    page = Seen(stranger, "/")
    assert set(page.charts) == {"prices"} and "Rent paid: none in this selection." in page.text
    assert [stranger.get(to).status_code for words, to in page.links if words == "CSV"] == [200, 200]


@pytest.mark.parametrize("typed", ["G", "g", "north"])
def test_a_node_is_found_by_its_code_or_name_in_any_case(stranger, typed):
    page = Seen(stranger, f"/dashboards/nodes/?day={DAY}&node={typed}")
    assert "Node G North, hour by hour" in page.text and sum(page.drawn("node").values()) == 50 + 50
