import pytest

from portal.cli import main
from portal.tables.folder import read_day_case
from tests.networks.raw import three_countries


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case.raw").write_bytes(three_countries().content())
    return str(tmp_path / "case.raw")


def test_the_tables_make_a_day_case_and_mexico_is_reported(case, tmp_path, capsys):
    assert main(["network", case, "--out", str(tmp_path / "day")]) == 0
    assert "8101 Norte, of area 8 MEXICO: now in GUA" in capsys.readouterr().out
    assert "outside_attached,11,8101," in (tmp_path / "day" / "adjustments.csv").read_text()
    (tmp_path / "day" / "case.toml").write_text("date = 2021-01-15")
    day = read_day_case(tmp_path / "day")
    assert (len(day.nodes), len(day.lines), len(day.national)) == (9, 10, 6 * 24)


def test_an_area_number_can_be_named(case, tmp_path):
    assert main(["network", case, "--out", str(tmp_path / "day"), "--area", "8=hon"]) == 0
    assert "8101,Norte,HON,230" in (tmp_path / "day" / "nodes.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["missing.raw", "short.raw"])
def test_bad_input_exits_2_and_writes_nothing(name, tmp_path, capsys):
    (tmp_path / "short.raw").write_bytes(three_countries().content()[:400])
    assert main(["network", str(tmp_path / name), "--out", str(tmp_path / "day")]) == 2
    assert name in capsys.readouterr().err
    assert not (tmp_path / "day").exists()
