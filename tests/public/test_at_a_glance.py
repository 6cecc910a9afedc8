"""The home page, the countries, the month's money, the rights and the report, on the days of `situations.py`."""

import json
import re
from datetime import date
from io import BytesIO

from pypdf import PdfReader

from portal.jobs.models import Job
from portal.jobs.runner import run_waiting
from portal.registry.models import Right
from portal.text import Text
from reports.dashboards.catalogue import DASHBOARDS
from reports.dashboards.map_layout import NO_PRICE, SHADES
from reports.summaries import periodic
from reports.summaries.models import CountryTrade
from settlement.ledger.calc.entries import CGC, Account, Concept, Entry
from settlement.ledger.models import Line
from settlement.ledger.posting import post
from tests.public.reading import Seen
from tests.public.situations import DAY, HOSTILE, SELLER

JANUARY = "first=2021-01-01&last=2021-01-31"


def rows_of(client, address):
    return client.get(address).text.splitlines()[1:]


def test_every_chart_has_a_finding_a_table_a_download_and_an_address_of_its_own(stranger):
    drawn_alike = ("guatemala", "honduras", "nicaragua", "costa-rica", "panama")
    for address in ("/", *(f"/dashboards/{slug}/" for slug in DASHBOARDS if slug not in drawn_alike)):
        page = Seen(stranger, address)
        assert all(finding.endswith(".") for finding in page.findings.values()), (address, page.findings)
        for name in page.charts:
            assert all(part in page.panel(name) for part in ("<table", f"{name}.csv?", f'#{name}"')), (address, name)
    page = Seen(stranger, "/dashboards/rent/?vintage=newer")
    assert ("Link", "/dashboards/rent/?first=2020-12-18&last=2021-01-16&vintage=newer#paths") in page.links
    assert page.findings["rent"] == "Holders were paid 2,340.00 USD, while contracts paid 2,340.00 USD."
    assert "Published days: 2 of 30." in page.text and "Hours not cleared in the published days: 44." in page.text


def test_home_leads_with_costs_rent_and_refunds_against_the_period_before(stranger):
    assert "not computed yet: 2" in Seen(stranger, "/").text
    run_waiting()
    page = Seen(stranger, "/?first=2021-01-16&last=2021-01-16")
    assert list(page.findings) == ["costs", "rent", "refunds", "map", "prices"]
    # Refunds and deficit went from 30 + 600 to 12 + 240, and rent from 2,100 to 2,640.
    assert "Restriction costs Indicative 252.00 USD 60 % less than the period before" in page.text
    assert "2,640.00 USD 26 % more than the period before" in page.text
    assert "12.00 USD 60 % less than the period before" in page.text
    assert "El Salvador" in page.findings["costs"] and "not computed" not in page.text
    assert "252.00" in rows_of(stranger, next(to for words, to in page.links if words == "CSV"))[0]
    assert "2,640.00" in page.click("2,640.00").text
    billed = Seen(stranger, "/?first=2019-02-05&last=2019-02-05").text
    assert "CARN billed 1,500.00 USD No earlier period to compare with" in billed and "Indicative" not in billed
    assert "errorlist" in Seen(stranger, "/?first=soon").main


def test_the_map_colours_by_price_and_holds_every_hour(stranger):
    page = Seen(stranger, f"/dashboards/map/?day={DAY}")
    early, late = json.loads(re.search(r'json">(.*?)</script>', page.panel("map"))[1])
    shades = [[frame["places"][area]["shade"] for area in ("GUA", "ELS", "HON")] for frame in (early, late)]
    assert shades == [[SHADES[0], SHADES[0], NO_PRICE], [SHADES[0], SHADES[-1], NO_PRICE]]
    assert [frame["borders"]["GUAELS"]["carried"] for frame in (early, late)] == ["130.0 MW", "50.0 MW"]
    assert page.findings["map"] == (
        "At 09:00 energy cost from 50.00 USD/MWh in Guatemala to 80.00 in El Salvador. "
        "No border was full, but another limit was."
    )
    assert any(row.startswith("9,GUAELS,50.000") for row in rows_of(stranger, f"/dashboards/map/map.csv?day={DAY}"))


def test_a_country_shows_what_it_caused_and_bore(stranger):
    page = Seen(stranger, f"/dashboards/el-salvador/?{JANUARY}")
    assert page.drawn("caused")["Indicative restriction costs"] == 630 + 252
    assert page.drawn("bore") == {"Energy cut": 50 + 20}
    assert page.drawn("restricted") == {"El Salvador": 2}
    assert page.drawn("trade") == {"Imported": 130 + 50 + 130 + 80, "Exported": 0}
    north = Seen(stranger, f"/dashboards/guatemala/?{JANUARY}")
    assert north.findings["trade"] == "Guatemala was a net exporter: it imported 0.000 MWh and exported 390.000."
    assert north.findings["caused"] == "No cost is put down to its restrictions."
    assert Seen(stranger, "/dashboards/honduras/").findings["prices"] == "No price was published."
    both = Seen(stranger, "/dashboards/el-salvador/?first=2019-01-01&last=2021-12-31").drawn("caused")
    assert (both["CARN billed"], both["Indicative restriction costs"]) == (1500, 882)


def test_the_trade_of_days_published_by_an_earlier_release_is_filled_in(stranger):
    CountryTrade.objects.all().delete()
    Job.objects.update(state=Job.State.DONE)
    assert "whose trade is not summarised yet: 2." in Seen(stranger, "/dashboards/el-salvador/").text
    periodic.tick()
    periodic.tick()
    assert Job.objects.filter(state=Job.State.QUEUED).count() == 1
    run_waiting()
    periodic.tick()
    assert not Job.objects.filter(state=Job.State.QUEUED).exists()
    assert Seen(stranger, "/dashboards/el-salvador/").drawn("trade")["Imported"] == 390


def test_the_months_money_balances_with_the_ledger(stranger):
    entries = [
        Entry(Account.agent(SELLER), Concept.RIGHT_PAYMENT, 44_640_00),
        Entry(CGC, Concept.AUCTION_REVENUE, -44_640_00),
        Entry(Account.agent(SELLER), Concept.OBJECTION, -7),
        Entry(CGC, Concept.OBJECTION, 7),
    ]
    post(source="test", entries=entries, month=DAY, description=Text("", ""))
    # Outside contracts, what is bought at each node is sold there at the same price, so TPNC nets to nothing.
    assert rows_of(stranger, "/dashboards/money/flows.csv?month=2021-01") == [
        "Contracts (CMORC),Daily market,3900.00",
        "Daily market,Congestion rent,4740.00",
        "Compensation account,Daily market,840.00",
        "Payments for rights,Compensation account,44640.00",
        "Compensation account,Refunds,42.00",
        "Compensation account,Other entries,0.07",
        "Compensation account,Stays in the account,43757.93",
    ]
    assert Line.objects.of(CGC).filter(month="2021-01-01").total() == -43_757_93
    page = Seen(stranger, "/dashboards/money/?month=2021-01")
    assert "The month is not closed" in page.text
    assert page.findings["flows"] == (
        "Charges came to 48,540.00 USD. Rent took 4,740.00 and refunds 42.00; the compensation account kept "
        "43,757.93. Other entries paid out 0.07."
    )


def test_a_right_is_set_against_the_cost_of_the_same_days(stranger):
    path = {"injection_node": "G", "withdrawal_node": "S", "kw": 60_000, "called_on": date(2020, 11, 1)}
    for right, holder in (("DF-NEW", SELLER), ("DF-IDLE", HOSTILE)):
        Right.objects.create(right=right, holder=holder, valid_from=date(2021, 1, 1), payment_cents=44_640_00, **path)
    # Two days of 31 cost 2,880. DF-OLD is not in the registry, so its cost is unknown and not zero.
    assert rows_of(stranger, f"/dashboards/rights/rights.csv?{JANUARY}") == [
        f"DF-NEW,{SELLER},2880.00,2340.00,42.00,2382.00,-498.00",
        f"DF-IDLE,'{HOSTILE},2880.00,0.00,0.00,0.00,-2880.00",
        f"DF-OLD,'{HOSTILE},,2400.00,0.00,2400.00,",
    ]
    page = Seen(stranger, f"/dashboards/rights/?{JANUARY}")
    assert page.findings["rights"].startswith("Rights that cost 5,760.00 USD earned 2,382.00.")
    assert page.findings["rights"].endswith("0 of 2. Not compared, as the registry lacks their cost: 1.")
    assert "<b>" not in str(page.charts)


def test_the_report_prints_the_pages_own_findings(stranger):
    run_waiting()
    page = Seen(stranger, "/dashboards/report/?month=2021-01")
    answer = stranger.get(next(to for words, to in page.links if words == "Download the PDF"))
    text = " ".join(" ".join(sheet.extract_text() for sheet in PdfReader(BytesIO(answer.content)).pages).split())
    assert len(page.findings) == 8 and [said for said in page.findings.values() if said not in text] == []
    assert all(
        part in text for part in ("January 2021", "Published days: 2 of 31", "882.00 USD", "(indicative)", HOSTILE)
    )
    statuses = [stranger.get(f"/dashboards/report.pdf?month={m}").status_code for m in ("2019-02", "2010-01", "soon")]
    assert statuses == [200, 404, 400]
