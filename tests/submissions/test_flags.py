"""Slips in well-formed files. El Salvador's node 28161 is 2DDEMO01's, and Guatemala's 1124 is 1GDEMO01's."""

from dataclasses import replace
from datetime import timedelta

import pytest

from auctions.predispatch.calc.settings import market_settings
from portal.registry.changes import put, retire
from portal.registry.models import Agent, Contract, Guarantee, Line, Right
from portal.sample import invented_day, sample_rights
from portal.submissions import samples
from portal.submissions.calc.plausibility import bids, national, network
from portal.submissions.calc.plausibility.doubts import Doubts, Known
from portal.submissions.calc.plausibility.summaries import account
from portal.submissions.day_flags import open_flags
from portal.submissions.demo import file_day
from portal.submissions.intake import submit
from tests.submissions.situations import DAY, at, declare, send

CASE = invented_day(DAY)
OFFERS, LIMITS = "period,offer,block,node,side,mw,price", "constraint,first_period,last_period,min_mw,max_mw"
OWN = {
    "national": CASE.national[CASE.national["node"].isin(CASE.nodes.query("area == 'ELS'")["node"])],
    "limits": CASE.limits.query("constraint in ('ELSHON', 'IMP_TOT_SAL')").assign(responsible_area="", cause=""),
    "offers": CASE.offers.query("agent == '1GDEMO01' and contract == ''"),
}
QUESTIONS = {"national": national.question, "limits": network.question_limits, "offers": bids.question_offers}


def flags(kind, rows, usual=None):
    doubts, known = Doubts("file.csv"), Known(CASE.nodes, CASE.lines, area="ELS", usual=usual)
    QUESTIONS[kind](rows.reset_index(drop=True).assign(row=range(2, len(rows) + 2)), known, doubts)
    return doubts.flags


def causes(receipt):
    return " ".join(flag["cause"]["en"] for flag in receipt.flags)


def day_causes(day=DAY):
    return [flag.problem.cause.en for flag in open_flags(day)]


@pytest.mark.parametrize("factor", [10, 100, 1000, 0.1, 0.01, 0.001])
@pytest.mark.parametrize(
    ("kind", "columns"),
    [
        ("national", ["generation_kw", "demand_kw"]),
        ("national", ["demand_kw"]),
        ("limits", ["min_kw", "max_kw"]),
        ("offers", ["kw"]),
        ("offers", ["price_cents"]),
    ],
)
def test_a_whole_file_in_other_units_is_flagged(kind, columns, factor):
    rows = OWN[kind]
    slipped = rows.assign(**{name: (rows[name] * factor).round().astype("int64") for name in columns})
    assert flags(kind, slipped, usual=rows)
    # A small agent's 3 MW or 0.3 MW are a slip only beside what it offered before.
    assert flags(kind, slipped) or (columns == ["kw"] and factor in (0.1, 0.01))


@pytest.mark.parametrize("factor", [10, 100, 1000])
@pytest.mark.parametrize(
    ("kind", "column"),
    [
        ("national", "generation_kw"),
        ("national", "demand_kw"),
        ("limits", "max_kw"),
        ("offers", "kw"),
        ("offers", "price_cents"),
    ],
)
def test_one_lost_decimal_point_is_flagged_at_its_row_with_no_history(kind, column, factor):
    rows = OWN[kind].reset_index(drop=True)
    place = rows[rows["period"] == 12][column].idxmax()
    rows.loc[place, column] *= factor
    assert {flag.row for flag in flags(kind, rows)} == {place + 2}


@pytest.mark.parametrize(
    ("kind", "change", "said"),
    [
        (
            "national",
            lambda rows: rows[rows["period"] == 7],
            "covers 1 of the 24 periods. It has nothing for 0–6, 8–23",
        ),
        ("national", lambda rows: rows[:0], "no generation and no demand"),
        ("national", lambda rows: rows.assign(generation_kw=0), "generates 0 MW"),
        ("limits", lambda rows: rows[rows["period"] < 23], "It has none for 23"),
        ("limits", lambda rows: rows.assign(min_kw=0, max_kw=0), "no more than 0 MW all day"),
        ("offers", lambda rows: rows.assign(price_cents=-rows["price_cents"]), "negative price"),
    ],
)
def test_a_partial_or_blank_file_is_flagged_with_no_history(kind, change, said):
    assert said in flags(kind, change(OWN[kind]))[0].cause.en


@pytest.mark.parametrize(
    ("kind", "change", "said"),
    [
        ("national", lambda r: r.assign(generation_kw=r["demand_kw"], demand_kw=r["generation_kw"]), "changed columns"),
        ("limits", lambda r: r.assign(min_kw=-r["max_kw"], max_kw=-r["min_kw"]), "the other way round"),
        ("limits", lambda r: r[r["constraint"] == "ELSHON"], "leaves out IMP_TOT_SAL"),
        ("offers", lambda r: r.assign(side="withdrawal"), "between injection and withdrawal"),
        ("offers", lambda r: r[r["period"] == 3], "covers 1 periods"),
    ],
)
def test_a_file_turned_round_or_cut_short_is_flagged_beside_an_earlier_one(kind, change, said):
    assert said in flags(kind, change(OWN[kind]), usual=OWN[kind])[0].cause.en


def test_the_reference_price_is_the_one_that_screens():
    assert market_settings(CASE).reference_price_cents == bids.REFERENCE_PRICE_CENTS


def test_ordinary_days_raise_no_flag_and_a_missing_input_does(market):
    for day in (DAY, DAY + timedelta(1)):
        file_day(market, invented_day(day))
        assert day_causes(day) == []
    day = DAY + timedelta(2)
    case = invented_day(day)
    panama = case.nodes.query("area == 'PAN'")["node"]
    national_, limits = case.national[~case.national["node"].isin(panama)], case.limits.query("constraint != 'HONNIC'")
    for kind, content in samples.operator_files(replace(case, national=national_), "").items():
        submit(market.eor, day, kind, content, "blank.csv")
    send(market.agent, "offers", OFFERS, "8,A,1,1124,i,50,60", day=day)
    said = " ".join(day_causes(day))
    for missed in ("no transfer limits", "schedule of CRI, ELS, GUA, HON, NIC, PAN is", "no offers from 1CDEMO01"):
        assert missed in said
    submit(market.eor, day, "national", samples.to_csv(samples.day.NATIONAL, national_), "all.csv")
    submit(market.eor, day, "limits", samples.to_csv(samples.day.LIMITS, limits), "all.csv")
    assert {"These transfer limits are missing: HONNIC.", "The national schedule of PAN is missing."} < {
        *day_causes(day)
    }


def test_an_offer_that_would_use_up_the_guarantee_says_from_when(market):
    put(Guarantee, Guarantee.schema.frame([("2DDEMO01", 10_000_00)]), DAY, DAY, market.eor)
    assert not declare(market.buyer, "0,1,CF001,40,40,,").flags
    receipt = send(market.buyer, "offers", OFFERS, "4,A,1,28161,r,10,100", "5,A,1,28161,r,30,100")
    # 80 MWh declared at 100 USD, and 40 MWh bid at 100 USD: 9,000 USD by period 4 and 12,000 by period 5.
    assert "commit 12000.00 USD, and its guarantee is 10000.00 USD. All of them would be invalidated from period 5" in (
        causes(receipt)
    )
    assert [flag["row"] for flag in receipt.flags] == [3]


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("12,23,CF001,40,40,40,3000", "flex_1_price"),
        ("12,23,CF001,40,40,4000,30", "flex_1_mw"),
        ("12,23,CF001,40,4,40,30", "required_mw"),
        ("12,23,CF002,0.015,0.015,,", "declared_mw"),
        ("12,23,NF001,5000,0,,", "declared_mw"),
    ],
)
def test_a_slip_in_a_declaration_is_flagged_at_its_cell(market, row, column):
    receipt = declare(market.agent, "0,11,CF001,40,40,40,30", row)
    assert (receipt.flags[0]["row"], receipt.flags[0]["column"]) == (3, column)


def test_an_outage_that_raises_a_rating_is_flagged(market):
    header = "from_node,to_node,circuit,first_period,last_period,out_of_service,limit_forward_mw"
    assert not send(market.osom, "outages", header, "27211,27181,1,9,12,no,12").flags
    receipt = send(market.osom, "outages", header, "27211,27181,1,9,10,no,1200")
    assert "limited to 1200 MW" in causes(receipt)
    assert [line["en"] for line in receipt.summary["withdraws"]] == ["27181-27211-1, in periods 11–12."]
    assert "withdraws everything" in causes(send(market.osom, "outages", header))


def test_a_receipt_gives_totals_changes_withdrawals_and_what_was_not_read(market, client_of):
    send(market.operators["GUA"], "offers", f"{OFFERS},agent", *(f"{p},A,1,1124,i,50,60,1GDEMO01" for p in (7, 8, 9)))
    receipt = send(market.agent, "offers", f"{OFFERS},turno", "7,A,1,1124,i,50,60,x", "8,A,1,1124,i,45.5,61,x")
    said = client_of(market.agent).get(f"/api/v1/submissions/{receipt.pk}/").json()
    assert {"label": "Offered to inject (MWh)", "value": "95.5", "before": "150"} in said["totals"]
    assert said["changes"] == ["Rows: 0 new, 1 changed, 1 withdrawn and 1 as before.", "A: changed in periods 8."]
    assert (said["withdraws"], said["flags"]) == (["A, in periods 9."], [])
    assert "turno" in str(said["warnings"])
    assert "A, in periods 9." in client_of(market.agent).get(receipt.get_absolute_url()).text


def test_a_doubtful_bid_stays_flagged_and_sealed_until_its_sender_confirms(market, client_of):
    agent, eor = client_of(market.agent), client_of(market.eor)
    receipt = send(market.agent, "offers", OFFERS, "8,A,1,1124,i,45000,60")
    address, board = f"/api/v1/submissions/{receipt.pk}/", f"/board/{DAY}/"
    (warning,) = agent.get(address).json()["warnings"]
    assert (warning["file"], warning["row"], warning["column"]) == ("offers.csv", 2, "mw")
    assert "doubtful figures" in agent.get("/desk/").text
    assert "has not confirmed" in eor.get(board).text
    for page in (board, address, receipt.get_absolute_url(), f"/api/v1/days/{DAY}/flags/"):
        assert "45000" not in eor.get(page).text
    with at(12):
        assert "45000" in eor.get(board).text
    others = (market.eor, market.operators["GUA"], market.buyer)
    assert [client_of(user).post(f"{address}confirm/").status_code for user in others] == [403, 403, 404]

    assert agent.post(f"{address}confirm/").json()["confirmed_at"]
    assert "has not confirmed" not in eor.get(board).text
    assert "doubtful figures for" not in agent.get("/desk/").text


def test_a_correction_is_not_measured_against_the_slip_that_it_corrects(market):
    assert send(market.osom, "limits", LIMITS, "IMP_TOT_SAL,0,23,-28000,23500").flags
    assert not send(market.osom, "limits", LIMITS, "IMP_TOT_SAL,0,23,-280,235").flags
    assert day_causes() == []


def test_rows_lost_to_a_change_in_a_registry_are_flagged(market, client_of):
    put(Agent, Agent.schema.frame([("1NEW", "New", "GUA")]), DAY, None, market.eor)
    send(market.operators["GUA"], "offers", f"{OFFERS},agent", "8,A,1,1124,i,50,60,1NEW")
    outage = ("from_node,to_node,circuit,first_period,last_period,out_of_service", "27211,27181,1,9,12,yes")
    send(market.osom, "outages", *outage)
    declare(market.agent, "8,9,CF001,40,40,40,30", "8,9,NF001,5,0,,")
    retire(Agent, [("1NEW",)], DAY, market.eor)
    retire(Contract, [("NF001",)], DAY, market.eor)
    retire(Line, [("27211", "27181", "1"), ("27181", "27211", "1")], DAY, market.eor)
    put(Right, sample_rights()[:1].assign(kw=30_000), DAY, None, market.eor)
    said = " ".join(day_causes())
    for lost in ("agent 1NEW was", "contract NF001 was", "line 27181-27211-1 was", "right DF001 no longer"):
        assert lost in said
    assert "no longer count" in client_of(market.agent).get("/desk/").text


@pytest.mark.parametrize("kind", [*OWN, "outages"])
@pytest.mark.parametrize(("before", "now"), [(0, 0), (0, 1), (1, 0)])
def test_an_empty_file_can_replace_another_and_be_replaced(kind, before, now):
    rows = OWN.get(kind, samples.day.OUTAGES.frame([("1", "2", "1", 7, 7, True)]))
    said = account(kind, rows[:now].assign(row=2), Known(previous=rows[:before]), Doubts("file.csv"))
    assert said["changes"][0]["en"] == f"Rows: {now} new, 0 changed, {before} withdrawn and 0 as before."
