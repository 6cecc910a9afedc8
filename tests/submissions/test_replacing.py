"""A typed change touches only what was typed, and nobody loses figures without being told."""

from datetime import timedelta

import pytest

from portal.notices.models import Notice
from portal.submissions import current_files
from portal.submissions.cases import Inputs
from portal.submissions.desk import open_contracts
from portal.submissions.form_declarations import copy_day_before
from portal.submissions.receipts import counts
from tests.submissions.situations import DAY, declare, send, typed

FORM = f"/submissions/{DAY}/declarations/type/?contract="
OFFERS = "period,agent,offer,block,node,side,mw,price"
LIMITS = "constraint,period,min_mw,max_mw"


@pytest.fixture
def operator(market):
    return market.operators["GUA"]


def declared(day=DAY):
    return {s.contract: s.energies[0][1] // 1000 for s in current_files.counted_declarations(day)}


def told():
    notices = Notice.objects.filter(key__startswith="replaced").order_by("pk")
    return [(notice.user.username, notice.text["en"].rpartition(": ")[2]) for notice in notices]


def test_an_operator_that_types_one_contract_leaves_every_other(market, operator, client_of):
    declare(operator, "0,0,CF002,1,1,,", "0,0,CF004,4,4,,")
    own = declare(market.agent, "0,0,CF001,40,40,40,30", "0,0,CF002,15,15,,", "0,0,CF003,3,3,,")
    client = client_of(operator)
    assert 'value="30.00"' in client.get(FORM + "CF001").text
    page = client.post(FORM + "CF001", typed((0, 0, 20, 20)), follow=True).text
    assert declared() == {"CF001": 20, "CF002": 15, "CF003": 3, "CF004": 4}
    assert "changes only contract CF001 of 1GDEMO01" in page
    assert "has no FLEX offer" in page
    assert "Row 2" not in page
    assert counts(own)
    assert told() == [("osom-gua", "CF002."), ("agente", "CF001.")]

    client.post(FORM + "CF003", typed(()))
    assert declared() == {"CF001": 20, "CF002": 15, "CF004": 4}
    declare(market.agent, "0,0,CF003,7,7,,")
    assert declared() == {"CF003": 7, "CF004": 4}


def test_an_operator_copies_what_it_typed_without_erasing_the_rest(market, operator, client_of):
    client_of(operator).post(FORM + "CF001", typed((0, 0, 20, 20)))
    declare(market.agent, "0,0,CF002,15,15,,", day=(after := DAY + timedelta(days=1)))
    copy_day_before(operator, after)
    assert declared(after) == {"CF001": 20, "CF002": 15}


def test_a_run_is_stale_when_the_file_under_a_typed_change_goes(market, operator, client_of):
    declare(operator, "0,0,CF002,15,15,,")
    client_of(market.agent).post(FORM + "CF001", typed((0, 0, 20, 20)))
    before = Inputs.of(DAY).digest
    declare(operator)
    assert declared() == {"CF001": 20}
    assert Inputs.of(DAY).digest != before
    assert told() == [("agente", "CF002.")]


def test_only_figures_that_change_are_told(market, operator):
    declare(market.agent, "0,0,CF001,40,40,,", "0,0,CF002,15,15,,", "0,0,CF003,3,3,,")
    declare(operator, "0,0,CF001,40,40,,", "0,0,CF002,14,14,,")
    declare(operator, "0,0,CF001,39,39,,")
    assert told() == [("agente", "CF002, CF003.")]


def test_replaced_offers_are_told_both_ways(market, operator):
    send(market.agent, "offers", OFFERS, "0,,A,1,1124,i,5,60", "0,,B,1,1124,i,5,60")
    send(operator, "offers", OFFERS, "0,1GDEMO01,A,1,1124,i,5,60", "0,1GDEMO02,C,1,1124,i,5,60")
    send(market.agent, "offers", OFFERS, "0,,A,1,1124,i,5,61")
    assert told() == [("agente", "B."), ("osom-gua", "A.")]


def test_an_operator_is_told_when_eors_rows_stand_over_its_own(market, operator):
    send(operator, "limits", LIMITS, "GUAELS,0,-300,300", "GUAHON,0,-200,200", "GUAHON,1,-200,200")
    send(market.eor, "limits", LIMITS, "GUAELS,0,-300,100", "GUAHON,0,-200,200")
    send(operator, "limits", LIMITS, "GUAELS,0,-300,100", "GUAHON,0,-200,250")
    assert told() == [("osom-gua", "GUAELS."), ("osom-gua", "GUAHON.")]


def test_a_contract_is_on_both_desks_until_both_declare_it(market, client_of):
    def desk(agent):
        return [line.en.partition(" for ")[0] for line in open_contracts(DAY, [agent]) if "CF001" in line.en]

    assert desk("1GDEMO01") == desk("2DDEMO01") == ["In force and not yet declared on your side"]
    declare(market.agent, "0,23,CF001,0,0,,")
    assert desk("1GDEMO01") == ["The other party has not yet declared"]
    assert "CF001" in client_of(market.buyer).get("/desk/").text
    declare(market.buyer, "0,23,CF001,0,0,,")
    assert desk("1GDEMO01") == desk("2DDEMO01") == []
