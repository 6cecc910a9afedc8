import random

from auctions.dispatch_2002.calc.chain import NODES, SUBSTATIONS
from auctions.dispatch_2002.calc.clearing import OUTSIDE
from settlement.deviations.calc.transactions import Trade, flows_of, reassign, settle_trades

AHUACHAPAN_TO_15S = 2


def trade(injects, withdraws, mw):
    return Trade(*(NODES.index(node) if node else OUTSIDE for node in (injects, withdraws)), mw * 1000)


def test_energy_wheeling_tolls_cvt_and_fee():
    # 30 MW sold at Guatemala Este and bought at 15 de Septiembre, and 10 MW wheeled from Guatemala Este to Ahuachapán.
    trades = [trade("GES", "", 30), trade("", "15S", 30), trade("GES", "AHU", 10)]
    charges = settle_trades(trades, [5000, 5035, 5046, 5146] + [5200] * 10, 25)
    assert [(charge.party, charge.concept, charge.cents / 100) for charge in charges] == [
        ("GUA", "WHEELING", 4.60),  # 10 × (50.46 − 50.00)
        ("GUA", "OPPORTUNITY", -1500),
        ("ELS", "OPPORTUNITY", 1543.80),  # 30 × 51.46
        ("GUA", "TOLL", -14),  # 40 × (50.35 − 50.00)
        ("ELS", "TOLL", -4.40),  # 40 × (50.46 − 50.35)
        ("ELS", "NATIONAL_CVT", -30),  # 30 × (51.46 − 50.46)
        ("ELS", "OPERATOR_FEE", 10),  # (30 + 10) × 0.25
        ("GUA", "OPERATOR_FEE", 10),
        ("EOR", "OPERATOR_FEE", -20),
    ]


def test_a_fault_cuts_the_dominant_direction_pro_rata_and_spares_the_counterflow():
    # Southward: 20 wheeled and 60 of opportunity energy, against 10 northward. 70 were scheduled and 30 were carried.
    # The 40 are cut 10 : 30; the 30 fall 2 : 1 on the sellers, and 3 : 1 on the buyers.
    sellers, buyers = [trade("GES", "", 40), trade("AHU", "", 20)], [trade("", "PAV", 45), trade("", "PRO", 15)]
    trades = [trade("GES", "PAV", 20), trade("LNI", "AHU", 10), *sellers, *buyers]
    assigned = reassign(trades, {AHUACHAPAN_TO_15S: 30_000})
    assert [t.kw / 1000 for t in assigned] == [10, 10, 20, 10, 22.5, 7.5]
    assert reassign(trades, {AHUACHAPAN_TO_15S: 70_000}) == trades


def test_a_northward_flow_is_cut_likewise():
    trades = [trade("PRO", "", 50), trade("", "RCL", 10), trade("", "GES", 40)]
    assert [t.kw / 1000 for t in reassign(trades, {AHUACHAPAN_TO_15S: 0})] == [10, 10, 0]


def test_of_two_faults_the_one_that_carried_least_is_applied_last():
    # 60 to Progreso and 20 to Ahuachapán fall to 30 and 10 on the first link, and then the 30 fall to 5 on the last.
    trades = [trade("GES", "PRO", 60), trade("GES", "AHU", 20)]
    assert [t.kw for t in reassign(trades, {12: 5000, 0: 40_000})] == [5000, 10_000]


def test_any_faults_leave_balanced_trades_within_the_worst_one_and_books_that_close():
    rng = random.Random(7)
    for _ in range(150):
        trades = []
        for _ in range(rng.randint(1, 8)):
            (a, b), kw = map(NODES.index, rng.sample(SUBSTATIONS, 2)), rng.randint(1, 50_000)
            trades += [Trade(a, b, kw)] if rng.random() < 0.4 else [Trade(a, OUTSIDE, kw), Trade(OUTSIDE, b, kw)]
        carried = {link: rng.choice([0, rng.randint(0, 30_000)]) for link in rng.sample(range(13), rng.randint(1, 3))}
        assigned = reassign(trades, carried)
        assert all(0 <= new.kw <= old.kw for new, old in zip(assigned, trades, strict=True))
        assert any(abs(flows_of(assigned)[link]) <= kw for link, kw in carried.items() if kw == min(carried.values()))
        assert sum(t.kw * ((t.injects_at == OUTSIDE) - (t.withdraws_at == OUTSIDE)) for t in assigned) == 0
        charges = settle_trades(assigned, [rng.randint(0, 20_000) for _ in NODES], 17)
        rounding = sum(c.cents for c in charges if (c.party, c.concept) == ("EOR", "OPPORTUNITY"))
        assert sum(charge.cents for charge in charges) == 0 and abs(rounding) <= len(charges) / 2
