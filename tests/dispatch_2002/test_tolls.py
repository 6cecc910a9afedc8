from auctions.dispatch_2002.calc.tables import TOLL_INPUTS
from auctions.dispatch_2002.calc.tolls import toll_table

# Annex F, as printed: each section's replacement value in thousands of USD, and its toll in cents per MWh.
PRINTED = {
    "GES-FESGU": (6141, 35),
    "AHU-FESGU": (1980, 11),
    "15S-FHOES": (12442, 59),
    "PAV-FHOES": (6452, 30),
    "PAV-FNIHO": (1294, 16),
    "LNI-FNIHO": (1659, 21),
    "MSY-FCRNI": (5229, 34),
    "RCL-FPACR": (2204, 13),
    "LIB-FCRNI": (4747, 28),
    "PRO-FPACR": (1334, 8),
}


def test_the_computed_table_is_the_printed_one():
    table = toll_table()
    assert {row.link: (round(row.replacement_value), row.toll_cents) for row in table.sections.itertuples()} == PRINTED
    assert table.total_cents == 255


def test_a_country_adds_up_its_unrounded_tolls():
    # Honduras: 0.30 + 0.16 would be 0.46, and Nicaragua's 0.21 + 0.34 would be 0.55.
    by_country = dict(toll_table().countries.itertuples(index=False))
    assert by_country == {"GUA": 35, "ELS": 70, "HON": 47, "NIC": 54, "CRI": 41, "PAN": 8}


def test_other_inputs_give_another_toll():
    # 1,314,000 USD ÷ (150 MW × 8,760 h) = 1.00; the total is 2.5525 − 0.3527 + 1 = 3.1998.
    table = toll_table(TOLL_INPUTS.frame([("GES-FESGU", 50, 100, 2, 500, 1314, 150_000)]))
    first = table.sections.iloc[0]
    assert (first["replacement_value"], first["toll_cents"], table.total_cents) == (6000, 100, 320)
