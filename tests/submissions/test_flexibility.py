"""A non-firm contract's flexibility offer is of the party that filed it, at that party's node."""

from dataclasses import replace

import pytest

from portal.registry.models import MeteringPoint
from portal.submissions import current_files
from portal.submissions.cases import case_of
from portal.submissions.form_declarations import copy_day_before
from portal.tables import day
from portal.tables.folder import day_case_files, read_day_case, write_folder
from settlement.daily.calc.run import run_day
from tests.submissions.situations import DAY, send, typed

FLEX = "declared_mw,flex_side,flex_1_mw,flex_1_price"


def offers(on=DAY):
    return case_of(on).offers[["agent", "node", "side", "kw"]].to_numpy().tolist()


def by_points(user, source, sink, flex):
    header = f"period,type,injection_point,withdrawal_point,charge_payer,{FLEX}"
    return send(user, "declarations", header, f"7,CNFFF,{source},{sink},i,10,{flex}")


def point(agent, node):
    return MeteringPoint.objects.get(agent=agent, node=node).point


@pytest.fixture
def points(market):
    return point("1GDEMO01", "1710"), point("2DDEMO01", "28161")


@pytest.mark.parametrize("side", ["injection", "withdrawal"])
def test_both_parties_may_offer_on_the_same_side(market, side):
    for operator, mw in ((market.operators["GUA"], 4), (market.operators["ELS"], 6)):
        header = f"period,contract,required_mw,{FLEX}"
        assert send(operator, "declarations", header, f"7,NF001,0,10,{side},{mw},55").warnings == []
    assert sorted(offers()) == [["1GDEMO01", "1106", side, 4000], ["2CDEMO01", "28371", side, 6000]]


def test_a_buyer_that_injects_is_paid_for_no_more_than_its_contract_sends(market, points, tmp_path):
    """On a lossless network, 50 MW bid at 90 take the buyer's 10 at 55, and 40 from an offer at 80."""
    by_points(market.agent, *points, ",,")
    by_points(market.buyer, *points, "i,25,55")
    others = "period,offer,block,node,side,mw,price", "7,G,1,1124,i,100,80", "7,D,1,1124,r,50,90"
    send(market.agent, "offers", *others)
    case = case_of(DAY)
    lossless = replace(case, lines=case.lines.assign(r_pu=0.0), rights=day.RIGHTS.frame(), guarantees=None)
    write_folder(tmp_path, day_case_files(lossless))
    charges = run_day(read_day_case(tmp_path)).files({})["charges.csv"].decode()
    assert f"7,2DDEMO01,TPNC,NF-{'-'.join(points)},buyer,-10.000,-800.00,28161,80.00" in charges


def test_a_contract_with_no_code_is_typed_and_copied_with_its_offer(market, points, client_of):
    by_points(market.agent, *points, ",,")
    client, form = client_of(market.buyer), f"/submissions/{DAY}/declarations/type/?contract=NF-{'-'.join(points)}"
    assert "1GDEMO01 pays for transmission" in client.get(form).text
    both = typed((7, 7, 10, "", 6, 55, 1, 20), more=("withdrawal_1_kw", "withdrawal_1_price"))
    assert "A period has one FLEX offer" in client.post(form, both).text
    client.post(form, typed((7, 7, 10, "", 6, 55)))
    after = DAY.replace(day=16)
    for user in (market.agent, market.buyer):
        copy_day_before(user, after)
    assert offers() == offers(after) == [["2DDEMO01", "28161", "injection", 6000]]


def test_an_operator_of_both_parties_is_told_whose_the_offer_is_and_can_type_the_others(market, client_of):
    operator, ends = market.operators["GUA"], (point("1GDEMO01", "1710"), point("1DDEMO01", "1108"))
    [warning] = by_points(operator, *ends, "i,4,55").warnings
    assert "taken as 1GDEMO01's" in warning["cause"]["en"]
    client, form = client_of(operator), f"/submissions/{DAY}/declarations/type/?contract=NF-{'-'.join(ends)}"
    assert "Declare for 1DDEMO01" in client.get(form).text
    client.post(f"{form}&party=buyer", typed((7, 7, 10, "", 6, 55)))
    assert sorted(offers()) == [["1DDEMO01", "1108", "injection", 6000], ["1GDEMO01", "1710", "injection", 4000]]
    assert len(current_files.counted_declarations(DAY)) == 2
    assert client.get(f"/submissions/{DAY}/declarations/template.csv").status_code == 200
    assert client_of(market.agent).get(f"{form}&party=buyer").status_code == 404
