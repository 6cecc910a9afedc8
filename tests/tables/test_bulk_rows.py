"""A large sheet gives the same cells, or the same refusal, in bulk as when it is walked."""

from contextlib import nullcontext
from datetime import date
from random import Random

import pytest
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

from portal.problems import BadInput
from portal.tables import bounds, bulk_rows, workbook
from portal.tables.sheet import ERROR, NUMBER, UNCALCULATED, column_letter
from tests.tables import files

STRINGS = "<sst><si><t> uno </t></si><si><t>año &amp; día</t></si><si><t/></si></sst>"
CELLS = [
    *("><v>12.5</v></c>", ' t="n"><v>-1E-3</v></c>', "><v></v></c>", "><v/></c>", "/>", ' s="1" />', "></c>"),
    *(' t="s"><v>0</v></c>', ' t="s" s="0"><v>1</v></c>', ' t="s"><v>2</v></c>', ' s="1"><v>44211</v></c>'),
    *(' t="b"><v>1</v></c>', ' t="e"><v>#N/A</v></c>', ' t="d"><v>2021-01-15</v></c>', ' t="str"><v>ñ_x0041_</v></c>'),
    *("><f>A1&gt;2</f><v>3</v></c>", "><f>A1</f></c>", '><f t="shared" si="0"/><v/></c>', "><f>A1</f><v>0</v></c>"),
    *(f' t="inlineStr"><is>{text}</is></c>' for text in ("<t>sí</t>", "<t>a&lt;b</t>", "<t></t>", "<t> </t>", "")),
    ' t="inlineStr"><is><r><rPr><color rgb="FF"/></rPr><t>a</t></r><r><t xml:space="preserve"> b</t></r></is></c>',
]
PLAIN = "".join(f'<row r="{row}"><c r="A{row}"><v>{row}</v></c></row>' for row in range(1, 40))
PARTS = files.parts_of(files.workbook([[date(2021, 1, 15)]]))


@pytest.fixture(autouse=True)
def _small_runs(monkeypatch):
    monkeypatch.setattr(bulk_rows, "FIRST_BYTES", 400)
    monkeypatch.setattr(bulk_rows, "RUN_BYTES", 3000)


def book(rows, after="", prefix=""):
    xml = f"<worksheet><sheetData>{PLAIN}{rows}</sheetData>{after}</worksheet>"
    xml = xml.replace("<", f"<{prefix}").replace(f"<{prefix}/", f"</{prefix}")
    relation = b'<Relationship Id="s" Type="x/sharedStrings" Target="strings.xml"/></Relationships>'
    index = "xl/_rels/workbook.xml.rels"
    related = PARTS[index].replace(b'/sharedStrings"', b'/other"').replace(b"</Relationships>", relation)
    return workbook.XlsxReader(files.zipped(PARTS | {files.SHEET: xml, "xl/strings.xml": STRINGS, index: related}), "f")


def outcome(monkeypatch, large_from, *sheet):
    monkeypatch.setattr(workbook, "_LARGE_SHEET_BYTES", large_from)
    read = book(*sheet)
    try:
        cells = read.sheet("Hoja1")
    except BadInput as refusal:
        return refusal.problems
    return cells.rows.tolist(), [c.to_pylist() for c in cells.columns], read.cells_left, read.characters_left


@pytest.mark.parametrize(("seed", "prefix"), [(0, ""), (1, ""), (2, "x:")])
def test_every_kind_of_cell(monkeypatch, seed, prefix):
    random, rows = Random(seed), ""
    for row in sorted(random.sample(range(40, 2000), 150)):
        columns = sorted(random.sample(range(30), random.randrange(8)))
        cells = "".join(f'<c r="{column_letter(k)}{row}"{random.choice(CELLS)}' for k in columns)
        rows += f'<row r="{row}" spans="1:30">{cells}</row>' if cells or row % 2 else f'<row r="{row}"/>'
    sheet = rows, '<mergeCells><mergeCell ref="A1:B3"/></mergeCells>', prefix
    walked = outcome(monkeypatch, 10**9, *sheet)
    monkeypatch.setattr(workbook, "suppress", lambda *errors: nullcontext())  # So that it must be read in bulk.
    assert outcome(monkeypatch, 0, *sheet) == walked
    assert {NUMBER + "12.5", "uno", "año & día", "a b", ERROR + "#N/A", UNCALCULATED} <= set().union(*walked[1])


@pytest.mark.parametrize(
    "sheet",
    [
        ['<row r="50"><c r="B50"><v>1</v></c><c r="A50"><v>2</v></c><c r="A50"><v>3</v></c></row>'],
        ['<row r="2"><c r="B2"><v>1</v></c></row>'],
        ["<row><c><v>1</v></c></row>"],
        ['<!-- <row r="50"><c r="A50"><v>1</v></c></row> -->'],
        ['<row r="50"><c r="B50"><v>1</v></c></row>', '<mergeCell ref="A39:A50"/>'],
        ['<row r="50"><c r="ZZ50"><v>1</v></c></row>'],
        ['<row r="9999999"><c r="A1"><v>1</v></c></row>'],
        ['<row r="50"><c r="A50" t="s"><v>7</v></c></row>'],
        ['<row r="50"><c r="A50"><v>&a;</v></c></row>'],
        ['<row r="50"><c r="A50"><v>1</v></row>'],
        ["", '<c r="B1"><v>1</v></c>'],
    ],
)
def test_whatever_is_unusual(monkeypatch, sheet):
    assert outcome(monkeypatch, 0, *sheet) == outcome(monkeypatch, 10**9, *sheet)


@pytest.mark.parametrize(("limit", "value"), [("CELLS", 45), ("CELLS", 100), ("FILE_BYTES", 100), ("ROWS", 45)])
def test_the_limits_hold(monkeypatch, limit, value):
    monkeypatch.setattr(bounds, limit, value)
    rows = '<row r="50"><c r="J50"><v>1</v></c></row>'
    [problem] = outcome(monkeypatch, 0, rows)
    assert [problem] == outcome(monkeypatch, 10**9, rows)


def test_shared_strings_are_taken_at_once_only_if_they_are_plain():
    xml = '<?xml version="1.0" encoding="UTF-8"?>\r\n<sst count="2"><si><t>año</t></si><si><t>{}</t></si></sst>'
    assert bulk_rows.plain_strings(xml.format("").encode()) == ["año", ""]
    for text in ("a&amp;b", "_x0041_", "a\r\nb", "a</t><t>b"):
        assert bulk_rows.plain_strings(xml.format(text).encode()) is None


def test_the_built_in_formats_of_dates_are_those_that_openpyxl_knows():
    assert tuple(n for n, code in BUILTIN_FORMATS.items() if is_date_format(code)) == workbook._BUILT_IN_MOMENTS
