"""Sends the reminders of filings' deadlines."""

from portal.filings.deadlines import remind


def tick() -> None:
    remind()
