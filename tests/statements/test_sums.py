"""Each amount is in its column, and no total leaves one out."""

from settlement.daily.publication import publish_case
from tests.ledger.books import close, give_carn, give_demand, month
from tests.ledger.border import SELLER, border_day
from tests.statements.test_statements import API, sheets


def test_an_agents_refunds_include_their_rounding(cast, client_of, posted):
    (row,) = (row for row in client_of(cast.eor).get(API).json()["agents"] if row["agent"] == SELLER)
    assert (row["refunds_usd"], row["other_usd"], row["total_usd"]) == ("-1.61", "0.00", "-1.61")


def test_a_countrys_net_has_its_agents_its_operator_and_its_own_account(cast, client_of, posted):
    assert client_of(cast.osom).get(API).json()["net_usd"] == "4315.00"  # 20 − 5 + 300 + 4,000


def test_the_carn_to_be_billed_is_carried_from_month_to_month(cast, client_of):
    give_carn(cast.eor, "2019-06-03,0,ELS,600,,,,")
    give_demand(cast.eor, month(7), month(8))
    for number in (6, 7, 8):
        close(month(number), cast.eor)
    (row,) = client_of(cast.osom).get("/api/v1/statements/2019-08/").json()["accrued_carn"]
    assert (row["opening_usd"], row["billed_usd"], row["closing_usd"]) == ("500.00", "-100.00", "400.00")


def test_a_day_redispatched_within_its_month_is_annexed_whole(cast, client_of):
    publish_case(border_day(), cast.eor)
    publish_case(border_day(limit_mw=70), cast.eor, "The limit was 70 MW")
    close(month(1), cast.eor)
    book = sheets(client_of(cast.agent).get(f"{API}dter.xlsx"))
    # 70 × 50 and 100 × 50, of which no earlier statement had billed anything.
    assert [row[-3:] for name in ("CMORC", "RC") for row in book[name]] == [(3500, 0, 3500), (-5000, 0, -5000)]
