"""Annex A's criteria, worked by hand."""

import pytest

from portal.problems import BadInput
from portal.quality.calc.records import judge
from portal.quality.calc.shedding import shedding


def judged(kind, header, *rows, area="ELS"):
    """Rows that do not start with a time are given one, a minute apart."""
    timed = [row if row[2:3] == ":" else f"10:{k:02d},{row}" for k, row in enumerate(rows)]
    lines = [header, *rows] if kind == "generators" else [f"time,{header}", *(f"2021-01-15 {row}" for row in timed)]
    return judge(kind, "\n".join(lines).encode(), "record.csv", area, {"A": 230.0})


@pytest.mark.parametrize(
    ("kv", "emergency", "band"),
    [
        (218.5, "no", "normal"),
        (241.5, "no", "normal"),
        (218.4, "no", "outside"),
        (241.6, "yes", "tolerated"),
        (207, "yes", "tolerated"),
        (253, "no", "outside"),
        (206.9, "yes", "beyond"),
        (253.1, "no", "beyond"),
    ],
)
def test_a_230_kv_node_has_11_5_kv_each_way_and_23_in_an_emergency(kv, emergency, band):
    assert judged("voltage", "node,kv,emergency", f"A,{kv},{emergency}").samples["band"].tolist() == [band]


def test_a_node_outside_the_registry_needs_its_nominal_voltage():
    assert judged("voltage", "node,kv,nominal_kv", "B,126.5,115").samples["value"].tolist() == [110]
    with pytest.raises(BadInput, match=r"record.csv, row 3, column node.*«B»"):
        judged("voltage", "node,kv", "A,230", "B,115")


def test_consecutive_samples_on_one_side_are_one_excursion():
    rows = "59.7,no", "59.6,no", "59.5,no", "60.3,no", "60.2,no", "59.4,yes", "59.39,yes"
    found = judged("frequency", "hz,emergency", *rows).findings
    assert found[["samples", "worst", "limit", "band", "complies"]].values.tolist() == [
        [2, 59.5, 59.7, "outside", False],
        [1, 60.3, 60.2, "outside", False],
        [1, 59.4, 59.7, "tolerated", True],
        [1, 59.39, 59.7, "beyond", False],
    ]
    assert (found["first"][0].minute, found["last"][0].minute) == (1, 2)


def test_excursions_do_not_run_from_one_node_into_the_next_nor_depend_on_row_order():
    rows = ["10:00,A,200,", "10:00,B,100,115", "10:01,A,201,"]
    found = judged("voltage", "node,kv,nominal_kv", *rows).findings
    assert found[["series", "samples"]].values.tolist() == [["A", 2], ["B", 1]]
    assert found.equals(judged("voltage", "node,kv,nominal_kv", *reversed(rows)).findings)


@pytest.mark.parametrize(
    ("area", "row", "failing"),
    [
        ("ELS", "10:00,1000,30,40,,no,no", {}),
        ("ELS", "10:00,1000,30,39,70,no,no", {"regional_secondary": 4, "national_secondary": 4}),
        ("NIC", "10:00,1000,25,45,,no,no", {"regional_primary": 3}),
        ("PAN", "10:00,1000,30,40,,no,no", {"national_primary": 5}),
        ("HON", "10:00,1000,30,19,70,no,no", {"regional_secondary": 4, "national_joint": 5}),
        ("CRI", "10:00,1000,50,50,,yes,no", {}),
        ("CRI", "10:00,1000,50,50,,no,no", {"national_joint": 15}),
        ("GUA", "04:59,1000,30,35,70,no,no", {"regional_secondary": 4, "national_joint": 7}),
        ("GUA", "05:00,1000,30,25,70,no,no", {"regional_secondary": 4, "national_joint": 6}),
        ("GUA", "18:00,1000,30,20,,no,no", {"regional_secondary": 4, "regional_spinning": 7}),
        ("GUA", "22:00,1000,30,35,70,no,no", {"regional_secondary": 4, "national_joint": 7}),
        ("PAN", "10:00,1000,0,0,,no,yes", {}),
    ],
)
def test_reserves_meet_the_regional_and_the_national_percentages(area, row, failing):
    found = judged("reserves", "demand_mw,primary_mw,secondary_mw,spinning_mw,peak,emergency", row, area=area).findings
    assert dict(found.loc[~found["complies"], ["series", "limit"]].values) == failing


@pytest.mark.parametrize("bias", [-20, 20])
def test_the_control_error_forgives_help_given_to_a_low_frequency(bias):
    # 10 MW over schedule at 59.95 Hz is just the area's share: 10 + 10 × 20 × (−0.05) = 0. Then −30 − 10, and 5 + 20.
    rows = f"110,100,59.95,{bias},15", f"70,100,59.95,{bias},15", f"105,100,60.1,{bias},"
    findings, samples = judged("interchange", "actual_mw,scheduled_mw,hz,bias,tolerance_mw", *rows)
    assert samples["value"].tolist() == [0, -40, 25]
    assert findings[["worst", "limit"]].values.tolist() == [[-40, -15]]


@pytest.mark.parametrize(
    ("setting", "complies"),
    [
        ("droop,2,", True),
        ("droop,6,", True),
        ("droop,1.9,", False),
        ("droop,6.1,", False),
        ("dead_band,0.059,", True),
        ("dead_band,0.06,", False),
        ("under_frequency,58,0", True),
        ("under_frequency,58.2,9", False),
        ("under_frequency,58.5,10", True),
        ("under_frequency,58.8,29", False),
        ("under_frequency,59.5,89", False),
        ("under_frequency,59.6,90", True),
        ("under_frequency,59.7,9999", False),
        ("over_frequency,60.1,9999", False),
        ("over_frequency,61,30", True),
        ("over_frequency,62.4,9", False),
        ("under_voltage,0.3,0", True),
        ("under_voltage,0.5,0.17", False),
        ("under_voltage,0.8,1.4", False),
        ("under_voltage,0.8,1.5", True),
    ],
)
def test_a_unit_s_setting(setting, complies):
    findings = judged("generators", "unit,setting,value,delay_s", f"U1,{setting}").findings
    assert findings["complies"].tolist() == [complies]


def test_a_trip_needs_its_delay():
    with pytest.raises(BadInput, match="row 2, column delay_s"):
        judged("generators", "unit,setting,value,delay_s", "U1,under_voltage,0.8,")


def test_load_shedding_against_the_five_stages():
    found = shedding({1: 40_000, 2: 30_000, 3: 125_000, 5: 1000}, demand_kw=800_000, lowest_hz=58.8)
    assert found["due_kw"].tolist() == [40_000, 40_000, 120_000, 0, 0]
    assert found["difference_kw"].tolist() == [0, -10_000, 5000, 0, 1000]
    assert found["outcome"].tolist() == ["as_due", "short", "as_due", "not_called", "undue"]
    assert shedding({}, 800_000, 58)["due_kw"].sum() == 360_000
