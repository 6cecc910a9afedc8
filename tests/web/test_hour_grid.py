import pytest
from django.forms import ValidationError

from portal.problems import BadInput, Refused
from portal.web.hour_grid import MW, PRICE, HourGrid, HourGridField, HourRow


def read(text, column=MW, **options):
    row = HourRow("row", "Declared", {}, column, "CF-1", editable=True, **options)
    return HourGrid("", [row], {"row": [text, *["0"] * 23]}).read()["row"].get(0)


def test_a_figure_is_read_with_either_decimal_mark_and_a_blank_is_not_zero():
    kw = {"12,5": 12_500, "12.5": 12_500, "0,123": 123, "1,234.5": 1_234_500, "1.234,5": 1_234_500, "1.2340": 1_234}
    assert {text: read(text) for text in kw} == kw
    assert (read("0"), read(" "), read("-3,5", PRICE)) == (0, None, -350)
    with pytest.raises(BadInput, match="empty"):
        read("", complete=True)


@pytest.mark.parametrize("text", ["1,234", "1.234", "$1,234", "-1", "5 MW", "1.2345", "=1+1", "{0}", "nan", "1e999"])
def test_a_doubtful_figure_is_refused_and_its_cell_is_named(text):
    with pytest.raises(BadInput, match="CF-1 · Declared · 00:00"):
        read(text)


def test_what_the_grid_shows_reads_back_as_it_was():
    kw = dict(enumerate([0, 1, 100, 1_234, 50_000, 999_999, 1_000_000, 1_234_567]))
    assert HourGrid("", [HourRow("row", "", kw, editable=True)]).read() == {"row": kw}


def test_figures_for_a_row_that_is_not_editable_and_a_damaged_post_are_refused():
    with pytest.raises(Refused):
        HourGrid("", [HourRow("row", "", {})], {"row": ["1"] * 24}).read()
    for posted in ("", "[1]", "{", '{"row": ["1"]}', "[" * 100_000):
        with pytest.raises(ValidationError):
            HourGridField().clean(posted)
