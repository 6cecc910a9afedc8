"""Disturbances at each stage."""

from datetime import datetime, timedelta

from portal import clock
from portal.disturbances import delivery, report_drafts
from portal.disturbances.calc.content import ITEMS
from portal.disturbances.calc.sheets import EVENTS
from portal.market import MARKET_TIME

BEGAN = datetime.fromisoformat("2021-03-24 14:32")
"""The Wednesday before Holy Week."""


def event(time, equipment, **more):
    return dict.fromkeys(EVENTS.fields, "") | {"time": time, "equipment": equipment, "trips": True} | more


def opened(user):
    return report_drafts.open_disturbance(title="Disparo", began_at=BEGAN.replace(tzinfo=MARKET_TIME), user=user)


def send(report, kind, user, days=0):
    """With whatever is missing marked as having no information."""
    with clock.stopped_at(BEGAN + timedelta(days=days, hours=2)):
        report_drafts.save_draft(report, user=user, no_information=list(ITEMS))
        return delivery.send(report, kind=kind, user=user)


def notified(user):
    report = opened(user)
    report_drafts.save_draft(report, user=user, sections={"chronology": "Abrió Alfa. Abrió Beta."})
    rows = [event("14:32:05.120", "Alfa"), event("14:32:05.200", "Beta"), event("14:32:09", "Gamma")]
    report_drafts.set_rows(report, EVENTS, rows, user)
    send(report, "notice", user)
    return report
