"""RAW files of every version and convention. Expected values are worked by hand from `three_countries`."""

import re
from itertools import product

import pandas as pd
import pytest

from auctions.networks.calc.psse.adjustments import grouped
from auctions.networks.calc.psse.convert import import_network
from portal.problems import BadInput
from tests.networks.raw import Raw, three_countries

STAR = "1102_1103_1104_T1"


def lines_of(network):
    return {
        f"{one}-{other}-{circuit}": (r, x, None if pd.isna(limit) else limit)
        for one, other, circuit, r, x, limit in network.lines.itertuples(index=False)
    }


def schedule_of(network, period=0):
    rows = network.national[network.national["period"] == period]
    return {node: (generation, demand) for _, node, generation, demand in rows.itertuples(index=False)}


def treated(network):
    return {name: [item.element for item in items] for name, items in grouped(network.adjustments).items()}


def read(raw, **options):
    return import_network(raw.content(), "case.raw", **options)


def problems_of(content):
    with pytest.raises(BadInput) as refusal:
        import_network(content, "case.raw")
    return refusal.value.problems


def pair(version=33):
    raw = Raw(version)
    raw.bus(1, "A")
    raw.bus(2, "B")
    return raw


@pytest.mark.parametrize(
    ("version", "cw", "cz", "base"),
    [*product(range(29, 36), [1], [1], [100]), *product([33], (1, 2, 3), (1, 2, 3), [250]), (35, 3, 3, 100)],
)
def test_every_version_and_convention_gives_the_same_network(version, cw, cz, base):
    raw = three_countries(version, cw, cz, base)
    lines = lines_of(read(raw))
    assert lines == {
        "1101-1102-1": (0.002, 0.02, 300_000),
        "1102-2101-1": (0.004, 0.04, 250_500),
        "2101-3101-1": (0.005, 0.05, None),
        "3101-1101-1": (0.006, 0.06, None),
        "8101-1101-1": (0.001, 0.01, None),
        "1103-3102-1": (0.02, 0.2, None),
        "3101-3102-1": (0.006, 0.08, 50_000),
        # (0.10 + 0.16 − 0.30) / 2, (0.10 + 0.30 − 0.16) / 2 and (0.30 + 0.16 − 0.10) / 2
        f"1102-{STAR}-T1": (0, -0.02, 150_000),
        f"1103-{STAR}-T1": (0, 0.12, 150_000),
        f"1104-{STAR}-T1": (0, 0.18, 150_000),
    }
    with_ratios = lines_of(read(raw, ratios=True))
    assert {name: x for name, (_, x, _) in with_ratios.items() if x != lines[name][1]} == {
        "3101-3102-1": 0.084,
        f"1103-{STAR}-T1": 0.114,
    }


@pytest.mark.parametrize("version", range(29, 36))
def test_equipment_out_of_service_is_left_out_and_mexico_is_netted_into_guatemala(version):
    network = read(three_countries(version))
    assert (
        schedule_of(network, 23)
        == schedule_of(network)
        == {
            "1101": (90_000, 0),
            "1103": (0, 120_000),
            "1104": (0, 10_000),
            "2101": (80_000, 50_000),
            "3102": (0, 30_000),
            "8101": (40_000, 0),
        }
    )
    areas = dict(zip(network.nodes["node"], network.nodes["area"], strict=True))
    assert [areas[node] for node in ("1101", "2101", "3101", "8101", STAR)] == ["GUA", "ELS", "HON", "GUA", "GUA"]
    assert treated(network)["out_of_service"] == ["1101-1102-2"]
    [mexico] = grouped(network.adjustments)["outside_attached"]
    assert mexico.detail.en == "Norte, of area 8 MEXICO: now in GUA, with a net injection of 40.000 MW"


def test_an_outside_bus_joins_the_nearest_area_or_is_dropped():
    raw = three_countries()
    for number in (8102, 8103, 9001, 9002):
        raw.bus(number, "Afuera", area=number // 1000)
    for one, other in ((8101, 8102), (8102, 8103), (8103, 3102), (9001, 9002)):
        raw.line(one, other, 0, 0.1)
    raw.load(9001, 5)
    network = read(raw)
    areas = dict(zip(network.nodes["node"], network.nodes["area"], strict=True))
    assert (areas["8102"], areas["8103"]) == ("GUA", "HON")
    assert treated(network)["outside_dropped"] == ["9001", "9002"]
    assert not {"9001", "9002"} & {*areas, *schedule_of(network), *network.lines["from_node"]}


def test_a_file_with_other_area_numbers_is_put_in_guatemala_unless_they_are_named():
    raw = Raw()
    raw.bus(1, "A", area=101)
    assert treated(read(raw)) == {"area_assumed": ["1"]}
    named = read(raw, areas={101: "NIC"})
    assert (named.nodes["area"].tolist(), named.adjustments) == (["NIC"], [])


@pytest.mark.parametrize(("status", "left"), [(0, []), (1, [1, 2, 3]), (2, [1, 3]), (3, [1, 2]), (4, [2, 3])])
def test_a_three_winding_status_names_the_winding_that_is_out(status, left):
    raw = pair()
    raw.bus(3, "C")
    raw.transformer((1, 2, 3), [(0, 0.2, 100)] * 3, status=status)
    network = read(raw)
    assert network.lines["from_node"].tolist() == [str(bus) for bus in left]
    assert len(network.nodes) == 3 + bool(left)


def test_a_bus_out_of_service_takes_its_lines_and_load_with_it():
    raw = pair()
    raw.bus(3, "C", kind=4)
    raw.line(1, 2, 0, 0.1)
    raw.line(2, 3, 0, 0.1)
    raw.load(3, 7)
    network = read(raw)
    assert (len(network.nodes), list(lines_of(network)), schedule_of(network)) == (3, ["1-2-1"], {})


def test_loads_count_every_part_and_negative_ones_generate():
    raw = pair(34)
    raw.load(1, 10, current=2, admittance=0.5, rest=",0,4,0,1")
    raw.load(2, -7)
    raw.generator(2, -3)
    assert schedule_of(read(raw)) == {"1": (4_000, 12_500), "2": (7_000, 3_000)}


def test_what_a_dc_model_cannot_hold_is_mended_and_reported():
    raw = pair(35)
    raw.line(1, -2, -0.001, 0)
    raw.switch(1, 2)
    raw.switch(1, 2, on=0, circuit="@2")
    raw.transformer((2, 1), [(0, 0.1, 100)], angle=30)
    raw.dc_links += ["'ENLACE',1,5,100,500", "1,2,20,5", "2,2,20,5"]
    network = read(raw)
    assert lines_of(network) == {"1-2-1": (0, 0.0001, None), "1-2-@1": (0, 0.0001, None), "2-1-T1": (0, 0.1, None)}
    assert treated(network) == {
        "out_of_service": ["1-2-@2"],
        "coupler": ["1-2-1"],
        "negative_resistance": ["1-2-1"],
        "renamed": ["2-1-T1"],
        "phase_shift_ignored": ["2-1-T1"],
        "dc_link_ignored": ["ENLACE"],
    }


SAVED_AS = {
    "Latin-1 with CRLF": lambda text: text.replace("\n", "\r\n").encode("latin-1"),
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "blanks for commas": lambda text: text.replace(",", "  ").encode(),
    "double quotes": lambda text: text.replace("'", '"').encode(),
    "bare zeros": lambda text: re.sub(" / END.*", "", text).encode(),
    "comments": lambda text: ("@!IC,SBASE\n" + text.replace(" DATA\n", " DATA\n@! I,'NAME'\n\n")).encode(),
    "Fortran exponents": lambda text: text.replace(",0.02,", ",2.0D-2,").encode(),
    "an early Q": lambda text: (text[: text.index("0 / END OF TWO")] + "Q").encode(),
    "no system-wide data": lambda text: re.sub("GENERAL.*\n.*\n.*\n", "", text).encode(),
    "no switches": lambda text: re.sub("SYSTEM SWITCHING.*\n.*BEGIN ", "", text).encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_case_reads_the_same_however_it_was_saved(form):
    raw = three_countries(34)
    clean, saved = read(raw), import_network(SAVED_AS[form](raw.text()), "case.raw")
    assert saved.nodes["name"][0] == "Peñón"
    for table in ("nodes", "lines", "national"):
        pd.testing.assert_frame_equal(getattr(saved, table), getattr(clean, table))


def test_names_may_hold_commas_slashes_and_apostrophes_and_fields_may_be_left_out():
    content = b"0,,33\n\n\n1,'O'HARA, 1/2',,,2\n2 / bare\n0\n0\n0\n0\n1,2,,,0.1\nQ"
    network = import_network(content, "case.raw")
    assert network.nodes[["name", "area"]].to_numpy().tolist() == [["O'HARA, 1/2", "ELS"], ["", "GUA"]]
    assert lines_of(network) == {"1-2-1": (0, 0.1, None)}


def test_every_problem_is_named_by_line_and_field():
    raw = pair()
    raw.bus(2, "Again")
    raw.load(7, 1)
    raw.line(1, 2, "abc", 0.1)
    raw.line(1, 2, 0, 0.1, circuit="2")
    raw.line(2, 1, 0, 0.1, circuit="2")
    raw.line(1, 1, 0, 0.1)
    raw.transformer((1, 2), [(5e6, 0.01, 100)], cz=3)
    raw.transformer((1, 2), [(0, 0.1, 100)], cw=4, circuit="2")
    found = [(problem.row, problem.column) for problem in problems_of(raw.content())]
    assert found == [(6, "I"), (8, "I"), (12, "R"), (14, "CKT"), (15, "J"), (18, "X1-2"), (21, "CW")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "does not start as a PSS/E RAW"),
        (b"node,name,area\n1,A,GUA\n", "does not start as a PSS/E RAW"),
        (b"%PDF-1.7", "PDF"),
        (b"0,100 / PSS/E-26.2\n\n\n1\n0\nQ", "version 26"),
        (three_countries().content().replace(b", 33, 0, 1, 60.00", b""), "states no version"),
        (three_countries().content().replace(b", 33,", b", 30,"), "version 30 does not have"),
        (b"1,100,33\n\n\n1\n0\nQ", "changes to another case"),
        (b"0,100,33\n\n\n0\nQ", "no buses"),
        (b"0,100,33\n\n\n1,'OPEN,230,1,2\n0\nQ", "never closed"),
        (three_countries().content().partition(b"0 / END OF BRANCH")[0], "ends in the middle of its branch data"),
    ],
    ids=range(10),
)
def test_a_file_that_is_not_a_whole_case_is_refused_with_its_cause(content, cause):
    assert cause in problems_of(content)[0].cause.en
