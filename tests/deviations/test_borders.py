"""Guatemala's meter is 30 km from the border and El Salvador's 10 km. The border price is 60 USD/MWh."""

import pytest

from settlement.deviations.calc.borders import End, NoPrice, TieHour, settle_border

IN_GUATEMALA, IN_EL_SALVADOR = {("GUA", "ELS"): 9000}, {("ELS", "GUA"): 7000}


def hour(north_mw, south_mw, scheduled_mw, price=6000):
    return TieHour("T", End("GUA", 30, north_mw * 1000), End("ELS", 10, south_mw * 1000), scheduled_mw * 1000, price)


def outcome(hour, faults):
    """The case, and Guatemala's USD and MWh. El Salvador's are their opposites."""
    case, charges = settle_border(hour, faults)
    by_area = {charge.party: (charge.cents / 100, charge.owed_kw / 1000) for charge in charges}
    assert by_area["ELS"] == tuple(-amount for amount in by_area["GUA"])
    return case, *by_area["GUA"]


def test_the_border_bears_the_losses_in_proportion_to_distance():
    # 50 − (50 − 46) × 30 ÷ 40 = 47; flowing north, 50 leave El Salvador and a quarter of the 4 lost is gone: 49.
    assert (hour(50, 46, 0).border_kw, hour(-46, -50, 0).border_kw) == (47_000, -49_000)


@pytest.mark.parametrize(
    ("scheduled", "faults", "expected"),
    [
        (52, {}, ("control", 300, 0)),  # 60 × (52 − 47)
        (45, {}, ("control", -120, 0)),  # 60 × (45 − 47)
        (52, IN_GUATEMALA, ("i", 450, 0)),  # 90 × (52 − 47)
        (45, IN_GUATEMALA, ("ii", 0, 2)),  # 47 − 45, in energy alone
        (45, IN_EL_SALVADOR, ("iii", -140, -2)),  # El Salvador owes 2 MWh and 70 × 2
        (52, IN_EL_SALVADOR, ("iv", 300, 0)),  # El Salvador's "charge" is 60 × (47 − 52)
        (52, IN_GUATEMALA | IN_EL_SALVADOR, ("control", 300, 0)),
        (52, {("HON", "ELS"): 9000}, ("control", 300, 0)),
        (0, IN_EL_SALVADOR, ("iii", -3290, -47)),
    ],
)
def test_when_guatemala_exports(scheduled, faults, expected):
    assert outcome(hour(50, 46, scheduled), faults) == expected


@pytest.mark.parametrize(
    ("scheduled", "faults", "expected"),
    [
        (-52, {}, ("control", -180, 0)),  # El Salvador fell short: 60 × (52 − 49)
        (-52, IN_EL_SALVADOR, ("i", -210, 0)),  # 70 × 3
        (-45, IN_EL_SALVADOR, ("ii", 0, -4)),
        (-45, IN_GUATEMALA, ("iii", 360, 4)),  # 90 × 4
        (-52, IN_GUATEMALA, ("iv", -180, 0)),
    ],
)
def test_when_guatemala_imports(scheduled, faults, expected):
    assert outcome(hour(-46, -50, scheduled), faults) == expected


def test_an_explanation_shows_its_arithmetic_and_owns_up_to_case_iv():
    text = settle_border(hour(50, 46, 52), IN_EL_SALVADOR)[1][0].explanation.en
    assert "50.000 − (50.000 − 46.000) × 30 km ÷ (30 + 10) km = 47.000 MWh" in text
    assert "60.00 × (47.000 − 52.000) = -300.00 USD for El Salvador" in text and "calls it a charge" in text


def test_only_a_deviation_needs_a_price():
    assert settle_border(hour(50, 46, 47, None), {}) == ("control", [])
    with pytest.raises(NoPrice):
        settle_border(hour(50, 46, 48, None), {})


@pytest.mark.parametrize(("scheduled_kw", "usd"), [(47_125, 7.51), (46_875, -7.51)])
def test_a_deviation_is_rounded_to_the_nearest_cent(scheduled_kw, usd):
    # 0.125 MWh × 60.05 = 7.50625
    measured = TieHour("T", End("GUA", 30, 50_000), End("ELS", 10, 46_000), scheduled_kw, 60_05)
    assert outcome(measured, {}) == ("control", usd, 0)
