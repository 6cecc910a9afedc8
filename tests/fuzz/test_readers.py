import pytest

from portal.problems import BadInput
from portal.tables.read import read_table
from tests.fuzz.targets import TARGETS, attempt, damaged, samples
from tests.tables.samples import CLEAN, EVERY_KIND

SLOW = {"package": 5, "day-bundle": 2, "auction-bundle": 2, "workbook-in-bulk": 3, "xls": 5}
LENIENT = ("cell", "attachment")


@pytest.mark.parametrize("name", TARGETS)
def test_a_damaged_file_is_read_soundly_or_refused_with_a_cause(name):
    assert all(attempt(name, content) for content in samples(name))
    accepted = [attempt(name, damaged(name, seed)) for seed in range(SLOW.get(name, 10))]
    assert name in (*SLOW, *LENIENT) or not all(accepted), "The damage is too slight to test anything"


def test_a_message_names_a_file_and_a_column_without_what_cannot_be_printed():
    header, *rows = CLEAN.splitlines()
    content = "\n".join([f"{header},amount\uffff_usd", *(f"{row},1" for row in rows)]).encode()
    with pytest.raises(BadInput) as refusal:
        read_table(EVERY_KIND, content, "bids\x1b.csv")
    assert str(refusal.value).startswith("bids .csv, row 1, column amount _usd: Columns ")


def test_a_png_with_no_pixels_is_refused_as_an_attachment():
    header_and_end = "89504e470d0a1a0a 0000000d49484452000000030000000208020000001216f14d 0000000049454e44ae426082"
    assert not attempt("attachment", bytes.fromhex(header_and_end))
