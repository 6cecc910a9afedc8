import pytest

from reports.eor_packages.calc.check import Given, check_package
from tests.eor_packages.files import (
    BOUGHT,
    BUYER,
    FLEXIBLE,
    HEADERS,
    NAME,
    PRICES,
    REQUIRED,
    SELLER,
    SOLD,
    area,
    charged,
    letterheaded,
    offer,
    package,
    rights,
    side,
)
from tests.tables.files import problems, workbook, zipped

S, B = SELLER[0], BUYER[0]
# TPNC as published in table 46. CMORC: 10 × (43.00 − 43.49) and 10 × (42.21 − 42.71).
OF_THE_SELLER = [(S, "CMORC", 0, -490), (S, "CMORC", 1, -500), (S, "TPNC", 0, 21745), (S, "TPNC", 1, 21355)]
WHOLE = package(area(SOLD), area(BOUGHT))


def test_each_party_of_a_firm_contract_is_charged_as_eor_published():
    assert charged(WHOLE) == [*OF_THE_SELLER, (B, "TPNC", 0, -21500), (B, "TPNC", 1, -21105)]


@pytest.mark.parametrize(
    "given",
    [
        package(area(SOLD)),
        Given(
            zipped({"folder/book.XLSX": area(SOLD), "__MACOSX/folder/._book.xlsx": b"x", "leame.txt": b"x"}), "a.zip"
        ),
        Given(area(SOLD), "renamed.xlsx"),
        Given(area(SOLD, day=None), f"{NAME}-OSO001-1.xlsx"),
        package(area(SOLD, TOP=[], RTR=[["anything"]]), area(TCP=letterheaded([], []))),
    ],
    ids=["one area", "zipped by hand", "renamed workbook", "no date above", "empty sheets"],
)
def test_the_agents_own_area_is_enough_and_says_nothing_of_the_other_party(given):
    assert charged(given) == OF_THE_SELLER


def test_the_type_of_offer_outranks_a_transaction_marked_as_in_table_65():
    sold = [side(period, SELLER, BUYER, "r", "CF O.I. Flexibilidad", 10, 5) for period in (0, 1)]
    assert charged(package(area(sold), area(BOUGHT)), S.lower()) == OF_THE_SELLER


def test_opportunity_rows_that_repeat_are_each_a_line():
    top = [offer(0, SELLER, "i", 1.5), offer(0, SELLER, "i", 1.5), offer(0, SELLER, "i", 0), offer(1, SELLER, "r", 2)]
    assert charged(package(area(top=top))) == [(S, "TPNC", 0, -6524), (S, "TPNC", 0, -6524), (S, "TPNC", 1, 8542)]


def test_a_buyers_flexibility_offer_adds_to_what_it_withdraws():
    bought = [side(0, BUYER, SELLER, "r", "CF O.R. Flexibilidad", 10, 3), side(0, BUYER, SELLER, "r", REQUIRED, 10, 5)]
    assert charged(package(area(bought)), B) == [(B, "TPNC", 0, -8600)]


def test_non_firm_contracts_with_no_code_are_told_apart_by_direction_and_order():
    def both(seller, buyer, mw):
        return [
            side(0, *ends, way, "CNFFF", 9, mw, "NA", "r")
            for *ends, way in ((seller, buyer, "i"), (buyer, seller, "r"))
        ]

    lines = charged(package(area([*both(SELLER, BUYER, 4), *both(SELLER, BUYER, 1), *both(BUYER, SELLER, 2)])))
    assert [line for line in lines if line[3]] == [(S, "CMORC", 0, 98), (B, "CMORC", 0, -196), (B, "CMORC", 0, -49)]


@pytest.mark.parametrize(("payer", "agent"), [("r", B), ("Inyección", S), (B.lower(), B), ("S", S), ("N", B)])
def test_who_pays_may_be_a_letter_a_word_or_a_code(payer, agent):
    lines = charged(package(area([side(0, SELLER, BUYER, "i", FLEXIBLE, 10, 10, payer=payer)])))
    assert [line for line in lines if line[1] == "CMORC"] == [(agent, "CMORC", 0, -490)]


def test_what_the_package_does_not_say_is_left_out_with_a_warning():
    tcp = [side(0, SELLER, BUYER, "i", FLEXIBLE, 10, 5, payer="?")]
    found = check_package(package(area(tcp, [offer(5, SELLER, "i", 1)])))
    assert found.charges["amount_cents"].tolist() == [21745]
    assert [warning.en.split(",")[0] for warning in found.warnings] == [
        "The package does not say who pays the transmission of CFPI12A00015",
        "Node 1126 has no price in 1 periods",
    ]


def test_figures_are_taken_as_printed_and_a_rows_own_price_fills_a_gap():
    top = [offer(0, SELLER, "r", 1.0005, 99), offer(7, SELLER, "r", 1, 20.005)]
    found = check_package(package(area(top=top)))
    assert found.charges["amount_cents"].tolist() == [4353, 2001]
    assert [("rounded" in w.en, "row 9 of" in w.en) for w in found.warnings] == [(True, False)] * 2 + [(False, True)]


@pytest.mark.parametrize(
    ("lines", "rent"),
    [
        ([f"OLD,{S},1126,27211,20,2020-10-31,"], [980, 1000]),
        ([f"NEW,{S},1126,27211,20,2020-11-01,"], [490, 500]),
        (["NEW,THIRD,1126,27211,20,2020-11-01,CFPI12A00015"], [490, 500]),
        ([f"A,{S},1126,27211,20,2020-11-01,CFPI12A00015", f"B,{S},1126,27211,20,2020-11-01,"], [490, 500]),
        ([f"NEW,{S},27211,1126,20,2020-11-01,"], []),
    ],
    ids=["older", "newer", "held by neither party", "one of two named", "another path"],
)
def test_rent_is_on_the_rights_mw_if_it_is_older_and_else_on_its_contract(lines, rent):
    found = charged(WHOLE, lines[0].split(",")[1], rights=rights(*lines))
    assert [line[3] for line in found if line[1] == "RC"] == rent


def test_two_newer_rights_on_one_path_must_name_their_contracts():
    both = rights(f"A,{S},1126,27211,20,2020-11-01,", f"B,{S},1126,27211,20,2020-11-01,")
    assert [(p.row, p.column) for p in problems(check_package, WHOLE, S, (), both)] == [
        (2, "contract"),
        (3, "contract"),
    ]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (Given(b"period,node", "a.csv"), "not a ZIP archive"),
        (Given(WHOLE.content[:-40], "a.zip"), "cut short"),
        (Given(zipped({"a.txt": b""}), "a.zip"), "no workbook"),
        (Given(workbook({"TOP": [], "TCP": []}), "a.xlsx"), "no sheet named PEXANTE"),
        (Given(area(SOLD, day=None), "a.xlsx"), "gives the day"),
        (package(area(SOLD), area(BOUGHT, day="02/10/2020")), "01/10/2020, 02/10/2020"),
        (package(area(), area(prices=[(0, 1126, 1)])), "another price in period 0"),
        (Given(zipped({f"{NAME}-OSO001-{n}.xlsx": area() for n in "12"}), "a.zip"), "this area twice"),
        (package(area(TOP=letterheaded(["a", "b"], [[1, 2]]))), "No row has the headers"),
        (package(area(TOP=letterheaded(HEADERS["TOP"][:-1], []))), "column is missing"),
        (Given(area(day="01/01/2015"), "a.xlsx"), "No rule set"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_package_is_refused_with_its_cause(given, cause):
    assert cause in problems(check_package, given)[0].cause.en


def test_every_bad_cell_is_named_by_workbook_sheet_row_and_column():
    bad = package(area(top=[offer(24, SELLER, "i", 1)]), area(prices=[*PRICES, (2, 1126, "#N/A")]))
    assert [(p.file, p.row, p.column) for p in problems(check_package, bad)] == [
        (f"{NAME}-OSO001-142233.xlsx [TOP]", 9, "Periodo"),
        (f"{NAME}-OSO002-142233.xlsx [PEXANTE]", 13, "Precio Exante"),
    ]


def test_a_mistyped_agent_is_offered_the_nearest():
    assert S in problems(check_package, WHOLE, "1CCOMUCOCE")[0].remedy.en
