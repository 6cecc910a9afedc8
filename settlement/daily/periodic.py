"""Runs a day at its gate, if EOR has chosen so, and tells EOR how the run ended."""

from settlement.daily.at_the_gate import run_closed_days, tell_of_ended_runs


def tick() -> None:
    run_closed_days()
    tell_of_ended_runs()
