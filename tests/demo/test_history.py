from datetime import date, timedelta

import pytest

from portal import clock
from portal.demo import history, span
from portal.demo.cast import accounts
from portal.demo.history import HistoryEvent
from portal.demo.registries import make_room
from portal.demo.span import HistorySpan, HistoryState
from portal.market import each_day, period_start
from portal.problems import Refused
from portal.registry.models import Contract, Line, Node, Right
from portal.sample import invented_day, sample_contracts, sample_rights, seasons, year
from portal.submissions.cases import case_of
from portal.submissions.intake import submit
from portal.submissions.invented_files import file_name, files_of, receive
from portal.submissions.models import Submission
from portal.tables.folder import day_case_files
from portal.text import Text
from settlement.statements.demo_history import months_closed
from tests.submissions.situations import DAY, at

TODAY = date(2026, 12, 24)


def test_the_history_is_thirteen_whole_months_or_the_days_asked_for():
    whole = HistorySpan.up_to(TODAY)
    assert (whole.first, whole.last) == (date(2025, 11, 1), date(2026, 12, 17))
    assert months_closed(whole)[12:] == whole.months[:-1] and len(whole.months) == 14
    assert HistorySpan.up_to(TODAY, 10**9) == whole and HistorySpan.up_to(TODAY, 0) is None
    assert HistorySpan.up_to(TODAY, 2).first == date(2026, 12, 16) and not months_closed(HistorySpan.up_to(TODAY, 2))
    assert months_closed(HistorySpan.up_to(date(2028, 3, 2)))[-1] == date(2028, 1, 1)


def test_every_episode_falls_whole_in_the_history_whatever_today_is():
    for today in each_day(date(2027, 1, 1), date(2028, 12, 31)):
        whole = HistorySpan.up_to(today)
        for episode in year.EPISODES[::2]:
            years = [episode.days_in(today.year - back) for back in range(3)]
            assert any(whole.first <= first and last + timedelta(20) <= whole.last for first, last in years), today


def test_the_year_has_its_seasons_and_its_limit_of_zero():
    april, june, october = (seasons.cost_factors(date(2026, month, 9)) for month in (4, 6, 10))
    assert october["CRI"][19] < 0.8 < 1.2 < april["CRI"][19] < 2 < june["CRI"][19]
    assert april["HON"][12] < 0.6 * april["HON"][19]
    business = year.month_of_business(date(2026, 2, 1), sample_rights(), sample_contracts())
    limits = year.day_in(business, date(2026, 2, 18)).limits.query("constraint == 'IMP_TOT_SAL'")
    assert limits[["max_kw", "responsible_area"]].to_numpy().tolist() == [[0, "ELS"]] * 24


def test_only_the_historys_days_stand_on_the_small_network(market):
    make_room(HistorySpan(date(2026, 12, 16), TODAY), market.eor)
    days = date(2019, 8, 31), date(2022, 1, 1), date(2026, 12, 17), date(2026, 12, 18)
    counts = [[model.objects.on(day).count() for model in (Node, Right, Contract)] for day in days]
    assert counts == [[218, 15, 21], [218, 0, 0], [42, 15, 21], [218, 15, 21]]
    assert Line.objects.on(days[-1]).frame().equals(Line.objects.on(days[0]).frame())


def test_invented_files_count_as_they_would_had_they_been_checked(market):
    """Of El Salvador and its buyer, which between them send every kind of file."""
    users = accounts()
    files = [file for file in files_of(invented_day(DAY, periods=[9])) if users[file.sender].area in ("GUA", "ELS")]
    with at(9):
        receive(DAY, files)
        unchecked = day_case_files(case_of(DAY))
        for file, user in ((file, users[file.sender]) for file in files if users[file.sender].area == "ELS"):
            first = Submission.objects.get(day=DAY, user=user, kind=file.kind)
            checked = submit(user, DAY, file.kind, file.content, file_name(user, DAY, file.kind))
            assert (checked.state, checked.rows, checked.agents) == ("accepted", first.rows, first.agents)
    assert day_case_files(case_of(DAY)) == unchecked and b"CF001" in unchecked["declarations.csv"]


def test_a_stopped_history_resumes_and_names_what_was_refused(client_of, settings, monkeypatch, tmp_path):
    monkeypatch.setattr(span, "data_dir", lambda: tmp_path)
    settings.DEMO, happened, faults = True, [], {2: Refused(Text("Closed.", "Cerrado.")), 3: OSError("full")}

    def page():
        return client_of(None).get("/login/").text

    def happen():
        if fault := faults.pop(clock.today().day, None):
            raise fault
        happened.append((clock.today().day, page()))

    assert "history" not in page()
    events = [HistoryEvent(period_start(date(2026, 1, k), 9), Text(f"Day {k}", ""), happen) for k in (1, 2, 3, 4)]
    with pytest.raises(OSError, match="full"):
        history.fill(events, HistoryState("2026-01-01", "2026-01-11"))
    assert "stopped on an error, at «Day 3»" in page()
    history.fill(events, HistoryState.read())
    assert [day for day, _ in happened] == [1, 3, 4] and 'value="75"' in happened[-1][1]
    assert "Day 2: Closed." in page() and "<progress" not in page()
