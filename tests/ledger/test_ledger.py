"""The days' amounts follow by hand from `tests.ledger.border`."""

from dataclasses import replace
from datetime import date

import pytest
from django.db import connection

from portal.registry import models as registry
from portal.registry.changes import put
from portal.tables.day import RIGHTS
from portal.text import Text
from settlement.daily.publication import publish, publish_case
from settlement.ledger import days, verify
from settlement.ledger.calc.entries import CGC, Account, Concept, Entry
from settlement.ledger.models import Line, Posting
from settlement.ledger.posting import post
from tests.ledger.books import balance, close, month
from tests.ledger.border import BUYER, DAY, PLANT, SELLER, TRADER, border_day

LINES = "/api/v1/ledger/lines/"


def amounts(**only):
    return {(str(line.account), line.concept): line.amount_cents for line in Line.objects.filter(**only)}


def transfer(cents, other=None):
    entries = [Entry(Account.agent(SELLER), Concept.METERING, cents), Entry(CGC, Concept.METERING, other or -cents)]
    return post(source="test", entries=entries, month=DAY, description=Text("Test", "Prueba"))


def test_a_day_is_posted_once_and_a_redispatch_only_by_its_difference(cast, client_of):
    run = publish_case(border_day(), cast.eor)
    publish(run, cast.eor)
    days.on_run_published(None, run, cast.eor)
    assert amounts(posting__source=f"day:{DAY}") == {
        (f"agent:{SELLER}", "CMORC"): 3_000_00,
        (f"agent:{SELLER}", "RC"): -5_000_00,
        (f"agent:{PLANT}", "TPNC"): -1_600_00,
        (f"agent:{TRADER}", "TPNC"): 1_600_00,
        ("cgc", "NET_CVT"): 2_000_00,
    }
    assert Posting.objects.count() == 2

    close(month(1), cast.eor)
    publish_case(border_day(limit_mw=70), cast.eor, "The limit was 70 MW")
    assert amounts(month=month(2), is_adjustment=True) == {
        (f"agent:{SELLER}", "CMORC"): 500_00,
        ("cgc", "NET_CVT"): -500_00,
        ("carn:ELS", "CARN_RES"): -500_00,
        ("carn", "CARN_RES"): 500_00,
    }
    assert verify.problems() == []

    client = client_of(cast.agent)
    page = client.get(Line.objects.get(month=month(2), concept="CMORC").get_absolute_url())
    (hour,) = page.context["hours"]
    assert (hour["before_cents"], hour["amount_cents"], hour["change_cents"]) == (3_000_00, 3_500_00, 500_00)
    assert "3,500.00" in client.get(f"/explain/runs/{hour['run']}/charges/{hour['row']}/").text


def test_a_months_refund_is_rounded_once_and_the_account_pays_it(cast):
    # 1,000 ÷ (100 MW × 744 h) × 40 MW = 0.5376: three hours of 0.54, and 1.61 for the month.
    for day in (4, 5, 6):
        publish_case(border_day(date(2021, 1, day), called_on=date(2020, 11, 3), payment_cents=1_000_00), cast.eor)
    close(month(1, 2021), cast.eor)
    assert [balance(f"agent:{SELLER}", concept=concept) for concept in ("REFUND", "REFUND_ROUNDING")] == [-162, 1]
    assert balance("cgc") == 161


def test_closing_bills_the_rights_and_a_later_amendment_goes_to_the_open_month(market):
    def register(cents):
        row = ("DF001", SELLER, "1124", "28161", 40_000, date(2018, 6, 1), cents)
        put(registry.Right, RIGHTS.frame([row]), month(1), date(2019, 1, 31), market.eor)

    register(10_000_00)
    january = close(month(1), market.eor)
    register(9_000_00)
    february = close(month(2), market.eor)
    own = {"reference": "DF001", "posting__source": "rights:2019-01"}
    assert [s.lines.filter(concept="RIGHT_PAYMENT", **own).total() for s in (january, february)] == [
        1_000_000,
        -100_000,
    ]
    assert balance("cgc", concept="AUCTION_REVENUE", **own) == -9_000_00


def test_the_ledger_takes_no_unbalanced_posting_and_no_edit(db):
    with pytest.raises(ValueError, match="1 cents instead of zero"):
        transfer(100, -99)
    line = transfer(100).lines.first()
    assert transfer(100) is None
    for edit in (line.save, line.delete, Line.objects.all().delete, lambda: Posting.objects.update(source="")):
        with pytest.raises(TypeError, match="append-only"):
            edit()


def test_a_recheck_finds_an_edit_that_still_balances(cast, client_of):
    transfer(100)
    close(month(1), cast.eor)
    assert verify.problems() == []
    with connection.cursor() as cursor:
        cursor.execute("UPDATE ledger_line SET amount_cents = amount_cents * 2")
    found = " ".join(client_of(cast.crie).get("/api/v1/ledger/check/").json()["problems"])
    assert "does not match its digest" in found and "no longer equals its lines" in found


def test_a_resolution_is_posted_amended_and_undone(cast, client_of):
    def order(amount, **changes):
        body = {"resolution": "R-1", "month": "2019-01", "charged": "cgc", "credited": "osom:ELS", "reason": "Why"}
        return (
            client_of(cast.eor).post("/api/v1/ledger/corrections/", body | {"amount_usd": amount} | changes).status_code
        )

    assert [order("10.05"), order("10.05"), order("12")] == [201, 409, 201]
    assert [order("1", credited="agent:NOBODY"), order("1", credited="cgc"), order("1.005")] == [409, 409, 400]
    close(month(1), cast.eor)
    assert order("0") == 201
    assert [balance("osom:ELS", month=month(number)) for number in (1, 2)] == [-12_00, 12_00]


def test_each_organisation_reads_only_its_own_lines(cast, client_of):
    case = border_day()
    publish_case(replace(case, contracts=case.contracts.assign(charge_payer="buyer")), cast.eor)
    salvadoran = {f"agent:{code}" for code in (BUYER, PLANT, TRADER)} | {"carn:ELS"}
    everything = salvadoran | {f"agent:{SELLER}", "cgc", "carn"}
    readers = {cast.agent: {f"agent:{SELLER}"}, cast.buyer: {f"agent:{BUYER}"}, cast.osom: salvadoran}
    for user, accounts in (
        readers | {cast.operators["PAN"]: set(), cast.eor: everything, cast.crie: everything}
    ).items():
        client = client_of(user)
        assert {row["account"] for row in client.get(LINES).json()["results"]} == accounts
        assert {str(line.account) for line in client.get("/ledger/").context["object_list"]} == accounts
        for line in Line.objects.filter(concept__in=("RC", "NET_CVT")):
            status = 200 if str(line.account) in accounts else 404
            assert client.get(f"{LINES}{line.pk}/").status_code == status
            assert client.get(line.get_absolute_url()).status_code == status


def test_a_resolution_that_orders_two_months_is_posted_in_each(cast, client_of):
    order = {"resolution": "R-1", "charged": "cgc", "credited": "osom:ELS", "reason": "Why"}
    for which, amount in (("2019-01", "10"), ("2019-02", "7")):
        client_of(cast.eor).post("/api/v1/ledger/corrections/", order | {"month": which, "amount_usd": amount})
    assert [balance("osom:ELS", month=month(number)) for number in (1, 2)] == [-10_00, -7_00]
