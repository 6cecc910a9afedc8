"""With EOR's setting, a day runs by itself at its gate: once, and never further than the review."""

from datetime import timedelta
from unittest import mock

import pytest

from portal import clock
from portal.days import gate, market_settings
from portal.days.models import MarketSettings, Run
from portal.jobs.models import Job
from portal.jobs.runner import run_waiting
from settlement.daily.jobs import start_run
from settlement.daily.periodic import tick
from settlement.daily.publication import publish
from tests.daily.test_a_day import FEW_FILES, file_one_contract
from tests.submissions.situations import DAY, at


def runs_after_ticks(*moment):
    with at(*moment):
        tick()
        tick()
    return Run.objects.count()


def told(user):
    return [notice.text["en"] for notice in user.notices.filter(key__startswith="run:")]


def test_the_day_runs_once_at_each_gate_and_waits_for_a_person(market, client_of):
    file_one_contract(market)
    eor, address = client_of(market.eor), "/api/v1/market-settings/"
    assert eor.post(address, {"runs_at_gate": True}, "application/json").json()["runs_at_gate"]
    assert eor.post(address, {"low_percent": 10}).json()["runs_at_gate"]
    assert (runs_after_ticks(11, 30, 59), runs_after_ticks(11, 31)) == (0, 1)
    with at(11, 31):
        run_waiting()
    assert runs_after_ticks(11, 40) == 1
    run = Run.objects.get()
    assert (run.date, run.state, run.created_by) == (DAY, Run.State.SOLVED, None)
    assert told(market.eor) == ["15/01/2021 ran at the gate. Review it and publish it."]
    with at(12):
        assert run.get_absolute_url() in eor.get("/desk/").text and eor.get(run.get_absolute_url()).status_code == 200
        gate.reopen(DAY, clock.now() + timedelta(minutes=30), "A late file", market.eor)
    assert (runs_after_ticks(12, 29), runs_after_ticks(12, 31)) == (1, 2)
    with at(13):
        run_waiting()
        publish(Run.objects.first(), market.eor, FEW_FILES)
        gate.reopen(DAY, clock.now() + timedelta(minutes=30), "A redispatch", market.eor)
    assert runs_after_ticks(14) == 2


def test_nothing_runs_with_the_setting_off_nor_for_a_gate_before_it(market):
    assert runs_after_ticks(11, 31) == 0 and not MarketSettings.current().runs_at_gate
    with at(11, 45):
        market_settings.change(market.eor, runs_at_gate=True)
    assert runs_after_ticks(12) == 0
    with at(9), clock.stopped_at(clock.now() + timedelta(days=2)):  # The portal was down over the next gate.
        tick()
    assert [run.date for run in Run.objects.all()] == [DAY + timedelta(1)]


def test_a_crash_leaves_no_mark_and_a_failed_or_manual_run_is_not_repeated(market):
    market_settings.change(market.eor, runs_at_gate=True)
    with mock.patch("settlement.daily.jobs.enqueue", side_effect=MemoryError), pytest.raises(MemoryError):
        runs_after_ticks(11, 31)
    assert (Run.objects.count(), runs_after_ticks(11, 31)) == (0, 1)
    with at(11, 32):
        Job.objects.update(state=Job.State.FAILED, finished_at=clock.now())
        gate.reopen(DAY, clock.now() + timedelta(minutes=5), "To mend it", market.eor)
    with at(11, 38):
        start_run(DAY, market.eor)
        Job.objects.update(state=Job.State.FAILED, finished_at=clock.now())
    assert runs_after_ticks(11, 39) == 2
    assert told(market.eor) == ["The run of 15/01/2021 at the gate failed."]


def test_eor_is_told_once_why_a_day_could_not_start(cast):
    market_settings.change(cast.eor, runs_at_gate=True)
    assert runs_after_ticks(11, 31) == runs_after_ticks(11, 32) == 0
    (notice,) = told(cast.eor)
    assert "No node is valid on 15/01/2021" in notice
