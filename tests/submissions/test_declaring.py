import hashlib
from datetime import timedelta

import pytest

from portal.notices.models import Notice
from portal.problems import Refused
from portal.registry.changes import retire
from portal.registry.models import Contract, MeteringPoint
from portal.sample import invented_day
from portal.submissions import samples
from portal.submissions.cases import case_of
from portal.submissions.current_files import matches
from portal.submissions.form_declarations import copy_day_before
from portal.submissions.intake import submit
from portal.submissions.models import Declared
from tests.submissions.situations import DAY, HEADER, at, declare, places, send, typed


def pair(code="CF001"):
    return next(match for match in matches(DAY) if match.contract == code)


def scheduled(day=DAY):
    return case_of(day).declarations.to_numpy().tolist()


def test_only_the_periods_on_which_both_agree_are_scheduled(market):
    declare(market.agent, "0,3,CF001,40,30,,")
    assert pair().state == "no_buyer"
    assert scheduled() == []

    declare(market.buyer, "0,0,CF001,40,30,,", "1,2,CF001,40,25,,")
    assert pair().state == "different"
    assert pair().differences == [(1, 2, (40_000, 30_000), (40_000, 25_000)), (3, 3, (40_000, 30_000), None)]
    assert scheduled() == [[0, "CF001", 40_000, 30_000]]


def test_both_parties_and_their_operators_are_told_of_a_difference_once(market):
    declare(market.agent, "0,3,CF001,40,30,,")
    declare(market.buyer, "0,3,CF001,39,30,,")
    declare(market.buyer, "0,3,CF001,39,30,,")
    told = Notice.objects.filter(key__startswith="differs").values_list("user__username", flat=True)
    assert sorted(told) == ["agente", "comprador", "osom", "osom-gua"]


def test_a_receipt_keeps_the_original_with_its_time_and_hash(market):
    content = (
        "Declaración\r\n\r\nPERIODO;Contrato;Energía declarada (MW);Energía requerida (MW)\r\n5;CF001;12,5;10,25\r\n"
    )
    receipt = submit(market.agent, DAY, "declarations", content.encode("cp1252"), "sábado.csv")
    assert receipt.original.read() == content.encode("cp1252")
    assert receipt.original.sha256 == hashlib.sha256(content.encode("cp1252")).hexdigest()
    assert receipt.received_at.isoformat() == "2021-01-14T09:00:00-06:00"

    declare(market.buyer, "5,5,CF001,12.5,10.25,,")
    assert scheduled() == [[5, "CF001", 12_500, 10_250]]


def test_errors_name_their_cells_and_the_earlier_file_still_counts(market):
    declare(market.agent, "0,0,CF001,40,40,,")
    declare(market.buyer, "0,0,CF001,40,40,,")
    receipt = declare(market.agent, "0,0,CF001,40.001,40,,", "1,1,CF011,5,5,,", "2,2,NOPE,5,5,,", "3,3,CF001,1,1,,")
    assert receipt.state == "rejected"
    assert places(receipt) == [(2, "declared_mw"), (3, "contract"), (4, "contract")]
    assert not Declared.objects.filter(submission=receipt).exists()
    assert scheduled() == [[0, "CF001", 40_000, 40_000]]


def test_a_file_for_another_day_is_refused(market):
    receipt = send(
        market.agent, "declarations", "date,period,contract,declared_mw,required_mw", "16/01/2021,0,CF001,1,1"
    )
    assert "16/01/2021" in receipt.problems[0]["cause"]["en"]


def test_an_agent_follows_the_later_of_its_own_file_and_its_operators(market):
    operator = market.operators["GUA"]
    with at(9, 1):
        declare(market.agent, "0,0,CF001,10,10,,")
    with at(9, 2):
        declare(operator, "0,0,CF001,20,20,,")
    assert pair().seller.by_period == {0: (20_000, 20_000)}
    with at(9, 3):
        declare(operator, "0,0,CF004,5,5,,")
    assert pair().seller.by_period == {0: (10_000, 10_000)}
    with at(9, 4):
        declare(market.agent)
    assert pair().seller is None
    assert pair("CF004").seller.by_period == {0: (5_000, 5_000)}


def test_a_buyer_cannot_make_the_sellers_offer(market):
    declare(market.agent, "0,0,CF001,40,40,40,31.5")
    receipt = declare(market.buyer, "0,0,CF001,40,40,40,0.01")
    assert "only 1GDEMO01" in receipt.warnings[0]["cause"]["en"]
    assert case_of(DAY).offers.to_numpy().tolist() == [
        [0, "CF001-F", 1, "1GDEMO01", "1124", "injection", 40_000, 3150, "CF001"]
    ]


def test_two_metering_points_make_a_non_firm_contract_for_the_day(market):
    source = MeteringPoint.objects.get(agent="1GDEMO01", node="1710").point
    sink = MeteringPoint.objects.get(agent="2DDEMO01", node="28161").point
    header = "period,type,injection_point,withdrawal_point,charge_payer,declared_mw"
    send(market.agent, "declarations", header, f"7,CNFFF,{source},{sink},i,3")
    send(market.buyer, "declarations", header, f"7,CNFFF,{source},{sink},r,3")
    code = f"NF-{source}-{sink}"
    assert (pair(code).state, scheduled()) == ("different", [])

    send(market.buyer, "declarations", header, f"7,CNFFF,{source},{sink},1GDEMO01,3")
    assert scheduled() == [[7, code, 3000, 0]]
    assert case_of(DAY).contracts.to_numpy().tolist() == [
        [code, "CNFFF", "1GDEMO01", "1710", "2DDEMO01", "28161", "", "seller"]
    ]
    assert copy_day_before(market.agent, DAY + timedelta(days=1)).declared.get().contract == code


@pytest.mark.parametrize("layout", ["workbook", "xml", "table"])
def test_every_layout_gives_the_same_case(market, layout):
    case = invented_day(DAY, periods=[8, 9])
    for user in (market.agent, market.buyer):
        content = samples.declaration_file(case, [user.organisation.code], layout)
        assert submit(user, DAY, "declarations", content, "GUA20210115").problems == []
    built = case_of(DAY)
    assert scheduled() == case.declarations[case.declarations["contract"] == "CF001"].to_numpy().tolist()
    assert built.offers.to_numpy().tolist() == case.offers[case.offers["contract"] == "CF001"].to_numpy().tolist()


def test_a_declaration_falls_with_its_contract(market):
    declare(market.agent, "0,0,CF001,40,40,,")
    declare(market.buyer, "0,0,CF001,40,40,,")
    retire(Contract, [("CF001",)], DAY + timedelta(days=1), market.eor)
    assert len(scheduled()) == 1
    retire(Contract, [("CF001",)], DAY, market.eor)
    assert scheduled() == []


def test_the_day_before_is_copied_with_its_offers(market):
    with pytest.raises(Refused, match="no declaration of 14/01/2021"):
        copy_day_before(market.agent, DAY)
    declare(market.agent, "0,1,CF001,40,30,30,55")
    copied = copy_day_before(market.agent, DAY + timedelta(days=1)).declared.get()
    assert copied.energies == [[0, 40_000, 30_000], [1, 40_000, 30_000]]
    assert copied.blocks == [[0, "injection", 1, 30_000, 5500], [1, "injection", 1, 30_000, 5500]]


def test_typing_one_contract_keeps_the_others(market, client_of):
    declare(market.agent, "0,23,CF001,40,40,,", "0,0,CF002,15,15,15,20")
    client, address = client_of(market.agent), f"/submissions/{DAY}/declarations/type/?contract=CF001"
    assert 'value="40.000"' in client.get(address).text
    assert "above the 40.000 MW" in client.post(address, typed((0, 1, 41, 5))).text
    assert "Period 1 is in two rows" in client.post(address, typed((0, 1, 5, 5), (1, 2, 5, 5))).text

    assert client.post(address, typed((), (6, 6, "12.5", 10, 10, "44.10"))).status_code == 302
    assert (pair().seller.energies, pair().seller.blocks) == (
        [[6, 12_500, 10_000]],
        [[6, "injection", 1, 10_000, 4410]],
    )
    assert pair("CF002").seller.blocks == [[0, "injection", 1, 15_000, 2000]]
    assert client.get(address.replace("CF001", "CF011")).status_code == 404


def test_a_receipt_and_the_form_say_what_does_not_match_and_lead_to_the_mending(market, client_of):
    declare(market.buyer, "0,0,CF001,40,25,,")
    client, form = client_of(market.agent), f"/submissions/{DAY}/declarations/type/?contract=CF001"
    receipt = declare(market.agent, "0,0,CF001,40,30,30,20").get_absolute_url()
    assert "declare the same: CF001" in client.get(receipt).text
    mend = f'/tomorrow/?date={DAY}">Type it in'
    assert mend in client.get(receipt).text
    assert "40.000 / 25.000" in client.get(form).text
    with at(12):
        assert mend not in client.get(receipt).text
    longer = client.post(form, typed((0, 0, 33, 25)) | {"add": ""}).context["form"]
    assert (len(longer), longer[0]["declared"].value(), pair().seller.energies) == (5, "33", [[0, 40_000, 30_000]])
    assert "do not match" not in client.post(form, typed((0, 0, 40, 25, 25, 20)), follow=True).text


def test_a_firm_seller_is_warned_where_it_offers_nothing(market):
    receipt = declare(market.agent, "0,5,CF001,40,40,40,30", "6,9,CF001,40,40,,", "0,0,CF002,15,0,,")
    [warning] = receipt.warnings
    assert (receipt.state, warning["row"]) == ("accepted", 3)
    assert "CF001 has no FLEX offer" in warning["cause"]["en"]
    assert declare(market.buyer, "0,9,CF001,40,40,,").warnings == []


def test_an_offer_in_another_country_counts_with_a_warning(market):
    rows = ("0,A,1,1124,i,5,60", "0,B,1,28161,i,5,60", "1,B,1,28161,i,5,60")
    receipt = send(market.agent, "offers", "period,offer,block,node,side,mw,price", *rows)
    assert (receipt.rows, [(warning["row"], warning["column"]) for warning in receipt.warnings]) == (3, [(3, "node")])


def test_a_file_sent_as_the_other_kind_is_named_for_what_it_is(market):
    offers = send(market.agent, "declarations", "period,offer,block,node,side,mw,price", "0,A,1,1124,i,5,60")
    declaration = send(market.agent, "offers", HEADER, "0,0,CF001,40,40,,")
    assert [problem["cause"]["en"] for problem in offers.problems + declaration.problems] == [
        "The file holds opportunity offers.",
        "The file is a contract declaration.",
    ]


def test_an_agents_template_keeps_the_contracts_that_it_has_yet_to_declare(market, client_of):
    declare(market.agent, "0,23,CF001,40,30,,")
    template = client_of(market.agent).get(f"/submissions/{DAY}/declarations/template.csv").text
    assert "CF001,40.000,30.000" in template
    assert "CF002,0.000,0.000" in template
