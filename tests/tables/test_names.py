"""A case's files and columns under other names: read if they are obvious, refused if doubtful, and else listed."""

import json

import pytest

from portal.cli import main
from portal.tables import day
from portal.tables.folder import read_day_case
from portal.tables.read import read_table
from portal.tables.read_log import as_first_release, recording
from tests.tables.files import problems, rows, workbook

LINES = "from_node,to_node,circuit,r_pu,x_pu"
CASE = {
    "case.toml": "date = 2021-01-15\n",
    "nodes.csv": "node,name,area,kv\n1,A,GUA,230\n2,B,ELS,230\n",
    "lines.csv": f"{LINES}\n1,2,1,0,0.1\n",
    "offers.csv": "period,offer,block,agent,node,side,mw,price\n"
    "7,O1,1,A,1,Venta,200,40\n7,O2,1,B,2,oferta de venta,200,95\n7,O3,1,C,2,COMPRA,100,150\n",
}
LIMITS = "constraint,period,min_mw,max_mw\nGUAELS,7,-300,30\n"
LIMIT_ROWS = [line.split(",") for line in LIMITS.split()]


@pytest.fixture
def case(tmp_path):
    def write(files):
        for name, content in (CASE | files).items():
            if content is not None:
                (path := tmp_path / "case" / name).parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "case"

    return write


@pytest.mark.parametrize(
    "name",
    [
        *("Límites.csv", "Li\u0301mites.CSV", "limits (1).csv", "MCTP.csv", "limit.csv", "LIMITS.csv.txt"),
        *("limites - copia (2).csv", "Copy of limits.csv", "limits.csv (1).csv", "Límites de transferencia.tsv"),
    ],
)
def test_an_obvious_name_is_read(case, name):
    assert read_day_case(case({name: LIMITS})).limits["max_kw"].tolist() == [30_000]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *((name, LIMITS) for name in ("limts.csv", "limits_2021-01-14.csv", "limits", "limits.csv.bak", "Libro1.csv")),
        ("datos/enero/limits.csv", LIMITS),
        ("x.txt", LIMITS.replace(",", ";").encode("utf-16")),
        ("MCTP enero.pdf", "%PDF-1.7"),
        ("todo.xlsx", workbook({"Portada": [["Caso"]], "Hoja2": LIMIT_ROWS})),
    ],
)
def test_what_may_be_a_missing_table_stops_the_run_and_is_told_its_name(case, name, content):
    (problem,) = problems(read_day_case, case({name: content}))
    assert problem.file == name and "limits.csv" in problem.remedy.en


def test_a_sheet_that_may_be_a_missing_table_stops_the_run(case):
    book = workbook({"nodes": [["node", "area"], [1, "GUA"], [2, "ELS"]], "MCTP": LIMIT_ROWS})
    (problem,) = problems(read_day_case, case({"nodes.csv": None, "nodes.xlsx": book}))
    assert problem.file == "nodes.xlsx [MCTP]"


@pytest.mark.parametrize("name", ["limits (1).csv", "Límites.csv", "limits_panama.csv"])
def test_two_files_for_one_table_are_refused(case, name):
    (problem,) = problems(read_day_case, case({"limits.csv": LIMITS, name: LIMITS.replace("30\n", "90\n")}))
    assert problem.file == name and "limits.csv" in problem.cause.en


def test_the_record_lists_as_inputs_only_what_was_read_and_names_the_rest(case, tmp_path, capsys):
    folder = case(
        {
            "case.toml": 'date = 2021-01-15\nauthor = "Ana"\nreference_price = 90\n',
            "lines.csv": f"{LINES},Notas,length_km,empty\n1,2,1,0,0.1,límite por revisar,80,\n",
            "MCTP.xlsx": workbook({"Datos": LIMIT_ROWS, "Cálculo": [["a", 1]], "Vacía": []}),
            "README.txt": "The limits, offers and rights are invented.",
            "limits_old.csv": LIMITS,
            "expected/prices.csv": "period,node,price\n7,1,40\n",
        }
    )
    out = tmp_path / "out"
    assert main(["day", str(folder), "--out", str(out)]) == 0
    assert [line.split(",")[2] for line in (out / "prices.csv").read_text().split()[1:]] == ["40.00", "95.00"]
    record = json.loads((out / "run.json").read_text("utf-8"))
    assert list(record["inputs"]) == ["MCTP.xlsx", "case.toml", "lines.csv", "nodes.csv", "offers.csv"]
    assert {(unread["file"], unread["column"]) for unread in record["unread"]} == {
        *((name, "") for name in ("README.txt", "limits_old.csv", "expected/", "MCTP.xlsx")),
        *(("lines.csv", "Notas"), ("lines.csv", "length_km"), ("case.toml", "author")),
    }
    assert "«Cálculo» was not read" in capsys.readouterr().err


def test_a_run_may_write_into_its_own_case_and_run_again(case):
    folder = str(case({}))
    assert [main([command, folder, "--out", folder]) for command in ("day", "day", "settle", "reduce")] == [0] * 4


@pytest.mark.parametrize("line", ['rule_set = "x"', 'regla = "x"', 'ruels = "x"', '[case]\nrules = "x"'])
def test_a_misspelt_setting_is_refused(case, line):
    folder = case({"case.toml": f"date = 2021-01-15\n{line}\n"})
    assert "«rules»" in problems(read_day_case, folder)[0].cause.en
    with as_first_release():
        assert read_day_case(folder).rules.name != "x"


@pytest.mark.parametrize("header", ["Límite (MVA)", "Capacidad (MW)", "RATEA", "rating_mw", "Rate A (MVA)", "LimiteMW"])
def test_an_obvious_header_is_read(header):
    assert read_table(day.LINES, f"{LINES},{header}\n1,2,1,0,0.1,30".encode())["limit_kw"].tolist() == [30_000]


@pytest.mark.parametrize("header", ["I,J,CKT,R,X,RATEA,ST", "F_BUS,T_BUS,circuit,BR_R,BR_X,RATE_A,BR_STATUS"])
def test_to_psse_and_matpower_a_rating_of_zero_is_no_limit(header):
    lines = f"{header}\n1,2,1,0.01,0.1,0.0,1\n2,3,1,0,0.2,50,"
    assert rows(read_table(day.LINES, f"{lines}1".encode())) == [
        ("1", "2", "1", 0.01, 0.1, None),
        ("2", "3", "1", 0, 0.2, 50_000),
    ]
    assert "would count like the rest" in problems(read_table, day.LINES, f"{lines}0".encode())[0].cause.en


@pytest.mark.parametrize("header", ["RATEB", "Smax", "limt_mw", "Potencia (MW)", "Ampacidad (A)", "", "limit_mw,RATEA"])
def test_a_column_that_may_be_the_missing_limit_is_refused(header):
    content = f"{LINES},{header}\n1,2,1,0,0.1,{',' * header.count(',')}30".encode()
    (problem,) = problems(read_table, day.LINES, content)
    assert f"«{header.split(',')[-1] or 'F'}»" in problem.cause.en and "«limit_mw»" in problem.cause.en


def test_beside_the_limit_another_rating_is_only_named():
    with recording() as reading:
        lines = read_table(day.LINES, f"{LINES},RATEA,RATEB\n1,2,1,0,0.1,30,45".encode())
    assert lines["limit_kw"].tolist() == [30_000] and [unread.column for unread in reading.unread] == ["RATEB"]


def test_a_table_that_goes_on_in_another_sheet_is_refused():
    book = workbook({"limits": LIMIT_ROWS, "limits (2)": LIMIT_ROWS})
    assert "limits (2)" in problems(read_table, day.LIMITS, book)[0].cause.en


def test_rows_sorted_above_their_header_are_not_taken_for_a_title():
    header, row = LIMITS.split()
    assert [problem.row for problem in problems(read_table, day.LIMITS, f"{row}\n{header}\nGUAHON,7,0,0".encode())] == [
        1
    ]


def test_a_bundle_of_the_first_release_repeats_without_the_column_that_it_ignored():
    content = f"{LINES},RATEA,Smax\n1,2,1,0,0.1,30,40".encode()
    with as_first_release():
        assert rows(read_table(day.LINES, content)) == [("1", "2", "1", 0, 0.1, None)]
