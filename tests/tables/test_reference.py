from tests.tables.reference import current_pages


def test_the_file_reference_is_current():
    stale = [path.name for path, page in current_pages() if page != path.read_text(encoding="utf-8")]
    assert stale == [], "Run python -m tests.tables.reference"
