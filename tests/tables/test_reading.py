"""The same table, however it was saved; and each fault, by its place."""

import io
from datetime import date, datetime

import openpyxl
import pytest

from portal.tables import day
from portal.tables.read import read_table
from portal.tables.write import template, to_csv, to_xlsx
from tests.tables.files import old_workbook, open_workbook, places, problems, rows, workbook
from tests.tables.samples import CLEAN, EVERY_KIND

MOMENT = datetime.fromisoformat("2021-01-15 13:30")
JANUARY = (date(2021, 1, 15), date(2021, 1, 1), MOMENT)
EXPECTED = [
    (0, "0A", "Peñón", "CRI", 1_234_500, -1225, 123_456_789, 0.0001, 1, True, *JANUARY),
    (23, "007", "Río, Sur", "PAN", 1, 0, None, -0.5, 2, False, date(2021, 2, 3), None, None),
]
COSTA_RICAN = """Predespacho de enero;;;
;;;
PERÍODO;Nodo; Nombre ;Area;MW;Precio ($/MWh);Monto;Reactancia;Bloque;Eximente;Fecha;Mes;Hora;Notas
00;0A;Peñón;Costa Rica;1.234,5;(12,25);$1 234 567,89;1E-04;1;Sí;15/1/2021;ene-2021;15/01/2021 1:30 p. m.;x

23;="007";Río, Sur;6;0,001;0,00;;-0,5;2,0;NO;03/02/21;;;
;;;;;;;;;;;;;
""".replace("\n", "\r\n")
TYPED = [
    ["Título"],
    [None, *CLEAN.partition("\n")[0].split(",")],
    [None, 0, "0A", "Peñón", "CRI", 1234.5, -12.25, 1234567.89, 0.0001, 1, True, *JANUARY],
    [None, "23", "007", "Río, Sur", "PAN", 0.1 + 0.2 - 0.299, 0, None, -0.5, 2.0, "no", "03/02/2021"],
]
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "MS-DOS": CLEAN.encode("cp850"),
    "Macintosh": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "decomposed accents": CLEAN.replace("ñ", "n\u0303").encode(),
    "declared separator": f"sep=,\n{CLEAN}".encode(),
    "trailing separators": CLEAN.replace("\n", ",\n").encode(),
    "units and totals": (CLEAN.replace("\n", "\n-,,,,MW,US$/MWh,USD,pu\n", 1) + "Total:,,,,1234.501\n").encode(),
    "Costa Rican": COSTA_RICAN.encode("cp1252"),
    "workbook": workbook({"Notas": [["nada"]], "Datos": TYPED}),
    "old workbook": old_workbook({"Notas": [["nada"]], "Datos": TYPED}),
    "OpenDocument": open_workbook(TYPED),
}
HEADER = "period,node,generation_mw,demand_mw\n"


@pytest.mark.parametrize("name", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(name):
    assert rows(read_table(EVERY_KIND, SAVED[name], "file")) == EXPECTED


@pytest.mark.parametrize("language", ["en", "es"])
def test_what_is_written_reads_back(language):
    frame = EVERY_KIND.frame(EXPECTED)
    written = to_csv(EVERY_KIND, frame, language), to_xlsx([(EVERY_KIND, frame)], language, ["Membrete"])
    for content in (*written, template(EVERY_KIND, language, frame)):
        assert rows(read_table(EVERY_KIND, content)) == EXPECTED


def test_an_agent_named_total_is_not_taken_for_a_row_of_totals():
    assert rows(read_table(day.GUARANTEES, b"agent,available_usd\nTOTAL,1")) == [("TOTAL", 100)]
    assert places(read_table, day.GUARANTEES, b"agent,available_usd\nTOTAL,") == [(2, "available_usd")]
    assert places(read_table, day.NATIONAL, f"{HEADER}0,TOTAL,,1".encode()) == [(2, "generation_mw")]


def test_a_date_column_that_is_left_out_is_as_if_it_were_blank():
    assert read_table(EVERY_KIND, CLEAN.replace("month", "other").encode())["month"].tolist() == [None, None]


@pytest.mark.parametrize(
    ("text", "kw"),
    [('0,A,"1,234",0.5', 1_234_000), ('0,A,"1,234","0,5"', 1_234), ("0,A,1.234,0", 1_234), ("0;A;1,234;0", 1_234)],
)
def test_the_whole_file_decides_what_a_comma_means(text, kw):
    header = HEADER.replace(",", ";") if ";" in text else HEADER
    assert read_table(day.NATIONAL, (header + text).encode())["generation_kw"].tolist() == [kw]


def test_every_problem_is_told_at_once_with_its_row_column_and_cause():
    lines = [
        "24,A,1,0",
        '1,A,"1,234",0',
        "2,,1,-1",
        "3,A,5 MW,#N/A",
        "4,A,1,1",
        "4,A,2,2",
        "5,A,1,1,9",
        "6,1.2E+11,1,1",
    ]
    found = problems(read_table, day.NATIONAL, (HEADER + "\n".join(lines)).encode(), "national.csv")
    expected = [
        (2, "period", "from 1 to 24"),
        (3, "generation_mw", "thousands separator"),
        (4, "node", "empty"),
        (4, "demand_mw", "below the least"),
        (5, "generation_mw", "not a number"),
        (5, "demand_mw", "error #N/A"),
        (7, "node", "repeats row 6"),
        (8, "", "more cells"),
        (9, "node", "rounded number"),
    ]
    assert [(problem.row, problem.column) for problem in found] == [line[:2] for line in expected]
    assert all(line[2] in problem.describe() for line, problem in zip(expected, found, strict=True))


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("2021-01-15,", "01/15/2021,", (2, "date")),
        ("1234.5", "1234.5001", (2, "mw")),
        ("amount_usd", "amont_usd", (1, "amount_usd")),
        ("month", "date", (1, "date")),
        ("block", "other", (1, "block")),
    ],
)
def test_what_is_doubtful_is_refused_and_never_guessed(old, new, place):
    assert place in places(read_table, EVERY_KIND, CLEAN.replace(old, new, 1).encode())


def test_a_formula_with_no_result_and_a_code_turned_into_a_date_are_not_values():
    content = workbook([HEADER.strip().split(","), [0, "A", "=1+1", 0], [1, date(2021, 3, 1), 1, "#DIV/0!"]])
    assert places(read_table, day.NATIONAL, content) == [(2, "generation_mw"), (3, "node"), (3, "demand_mw")]


def test_text_that_looks_like_a_formula_stays_text_and_negative_numbers_stay_numbers():
    frame = day.LINES.frame([("=1+1", "@A", "-1", 0.0, -0.5)])
    assert to_csv(day.LINES, frame).splitlines()[1] == b"'=1+1,'@A,'-1,0,-0.5,"
    cells = openpyxl.load_workbook(io.BytesIO(to_xlsx([(day.LINES, frame)]))).active[2]
    assert [cell.data_type for cell in cells[:5]] == ["s", "s", "s", "n", "n"]
    assert rows(read_table(day.LINES, to_csv(day.LINES, frame))) == rows(frame)
