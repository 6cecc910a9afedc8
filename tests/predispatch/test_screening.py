"""What is admitted: declarations within their rights, from agents within their guarantees."""

from auctions.predispatch.calc.run import reduce_day
from tests.predispatch.situations import bid, buy, case_of, column, declare, firm, guarantee, line, non_firm, sell

LINE = line("A", "B")


def refused(*parts, **settings):
    rows = reduce_day(case_of(LINE, *parts, **settings)).invalidated
    return sorted(zip(rows["period"], rows["reference"], rows["agent"], rows["reason"], strict=True))


def test_declared_energy_may_equal_the_right_and_not_exceed_it():
    assert refused(firm("F", "A", "B", 10, right=10)) == []
    assert refused(firm("F", "A", "B", 10, declared=10.001, right=10), sell("X", "A", 10, 5, "F")) == [
        (0, "F", "F-B", "above_right"),
        (0, "F", "F-S", "above_right"),
        (0, "X", "AGENT", "contract_not_scheduled"),
    ]


def test_contracts_on_one_right_share_its_megawatts():
    second = [("contracts", ("G", "CF", "F-S", "A", "G-B", "B", "F-DF", "buyer")), declare("G", 5, 5)]
    assert {row[1::2] for row in refused(firm("F", "A", "B", 6, right=10), second)} == {
        ("F", "above_right"),
        ("G", "above_right"),
    }


def test_a_contracts_offer_must_fit_its_contract():
    offers = [bid("T", "A", 5, 9, "F"), sell("X", "C", 5, 9, "F"), sell("Y", "A", 5, 9, "F", period=1)]
    assert [row[1::2] for row in refused(line("B", "C"), firm("F", "A", "B", 10), offers)] == [
        ("T", "not_non_firm"),
        ("X", "not_at_contract_node"),
        ("Y", "contract_not_scheduled"),
    ]


def test_an_agent_is_out_from_the_period_in_which_its_purchases_pass_its_guarantee():
    # 10 MW at 50 are 500 USD a period. Once out, it may not even sell.
    offers = [buy("D", "B", 10, 50, period=period) for period in range(3)] + [sell("G", "A", 1, 5, period=3)]
    assert refused(guarantee("AGENT", 1500), offers) == []
    assert refused(guarantee("AGENT", 1000), offers) == [(2, "D", "AGENT", "guarantee"), (3, "G", "AGENT", "guarantee")]


def test_sales_and_purchases_at_negative_prices_neither_need_nor_restore_a_guarantee():
    offers = [guarantee("AGENT", 0), sell("G", "A", 10, 50), buy("D", "B", 10, -50)]
    assert refused(offers) == []
    assert len(refused(offers, buy("E", "B", 1, 0.01))) == 3


def test_declared_energy_counts_at_the_reference_price_and_the_counterparty_loses_the_contract():
    parts = [*non_firm("N", "A", "B", 10), guarantee("N-S", 999.99), guarantee("N-B", 1000)]
    assert refused(parts) == [(0, "N", "N-B", "counterparty_guarantee"), (0, "N", "N-S", "guarantee")]
    assert refused(parts, reference_price=99) == []


def test_reductions_are_computed_without_the_contracts_that_were_lost():
    sound = [guarantee(agent, 10**6) for agent in ("F-S", "F-B", "G-B")]
    day = reduce_day(case_of(line("A", "B", 50), firm("F", "A", "B", 40), firm("G", "A", "B", 40), sound))
    assert column(day.commitments, "contract", "required_final_kw") == {"F": 40}
