import io

from pypdf import PdfReader

from portal import pdf


def test_a_code_in_capitals_is_not_split_beside_long_text():
    rows = [["IMP_TOT_SAL", *["palabra " * 20] * 6]]
    content = pdf.build([pdf.table(["Restricción", *["Causa"] * 6], rows, [False] * 7)], "", "")
    assert "IMP_TOT_SAL" in PdfReader(io.BytesIO(content)).pages[0].extract_text()
