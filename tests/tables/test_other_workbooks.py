"""What .xls and .ods files hold besides plain values. `test_reading` reads a whole table from each."""

import subprocess
import sys

from portal.tables import day
from portal.tables.read import read_table
from tests.tables.files import old_workbook, open_workbook, places, problems, rows

HEADER = ["from_node", "to_node", "circuit", "r_pu", "x_pu", "limit_mw"]
ONE = '<t:table-cell o:value-type="float" o:value="1"{}/>'


def repeated(down, across, skipped=0):
    gap = f'<t:table-cell t:number-columns-repeated="{skipped}"/>' * bool(skipped)
    cell = ONE.format(f' t:number-columns-repeated="{across}"')
    return f'<t:table-row t:number-rows-repeated="{down}">{gap}{cell}</t:table-row>'


def test_an_error_is_not_taken_for_a_line_with_no_limit():
    old = old_workbook({"A": [HEADER, [1, 2, 1, 0, 0.1]]}, lambda book: book.get_sheet(0).row(1).set_cell_error(5, 7))
    start = ONE.format(' t:number-columns-repeated="5"')
    error = (
        '<t:table-cell t:formula="of:=1/0" o:value-type="string" o:string-value=""><x:p>#DIV/0!</x:p></t:table-cell>'
    )
    opened = (f"<t:table-row>{start}{cell}</t:table-row>" for cell in (error, '<t:table-cell t:formula="of:=1+1"/>'))
    for content in (old, *(open_workbook([HEADER], row) for row in opened)):
        assert places(read_table, day.LINES, content) == [(2, "limit_mw")]


def test_repeated_cells_are_spelt_out_and_a_comment_is_not_part_of_its_cell():
    name = "<o:annotation><x:p>ojo</x:p></o:annotation><x:p>San<x:s/><x:span>José</x:span></x:p>"
    row = f'<t:table-cell o:value-type="string">{name}</t:table-cell>' + ONE.format(' t:number-columns-repeated="2"')
    content = open_workbook([["name", "node", "area"]], f"<t:table-row>{row}</t:table-row>")
    assert rows(read_table(day.NODES, content)) == [("1", "San José", "GUA", None)]


def test_a_few_bytes_cannot_ask_for_a_vast_rectangle():
    for xml, unit in ((repeated(10**6, 100), "cells"), (repeated(10**9, 1), "rows"), (repeated(1, 1, 9999), "columns")):
        assert unit in problems(read_table, day.LINES, open_workbook([HEADER], xml))[0].cause.en
    distant = old_workbook({"A": [HEADER]}, lambda book: book.get_sheet(0).write(65_535, 255, 1))
    assert "200 columns" in problems(read_table, day.LINES, distant)[0].cause.en


def test_reading_a_csv_case_loads_no_workbook_library(tmp_path):
    (tmp_path / "case.toml").write_text("date = 2021-01-15")
    (tmp_path / "nodes.csv").write_text("node,area\n1,GUA")
    code = (
        "import sys, pathlib; from portal.tables.folder import read_day_case; read_day_case(pathlib.Path(sys.argv[1]));"
        "sys.exit(any(name in sys.modules for name in ('xlrd', 'openpyxl', 'xlsxwriter')))"
    )
    assert subprocess.run([sys.executable, "-c", code, tmp_path], check=False).returncode == 0
