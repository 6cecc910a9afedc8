from datetime import date, datetime, timedelta

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from portal import clock
from portal.accounts.models import AuditEntry, Organisation
from portal.problems import BadInput
from portal.registry import periodic
from portal.registry.changes import put, retire
from portal.registry.models import Agent, Line, Node
from portal.registry.tables import dated

JAN, FEB, MAR = date(2021, 1, 1), date(2021, 2, 1), date(2021, 3, 1)


def node(name, first, last=None):
    return put(Node, Node.schema.frame([("N", name, "GUA", 230.0)]), first, last, None)


def spans():
    return list(Node.objects.current().in_order().values_list("name", "valid_from", "valid_to"))


def test_a_change_for_february_leaves_january_and_march_alone(db):
    node("old", JAN)
    assert node("new", FEB, date(2021, 2, 28)) == (0, 1, 0)
    assert spans() == [("old", JAN, date(2021, 1, 31)), ("new", FEB, date(2021, 2, 28)), ("old", MAR, None)]
    (replaced,) = Node.objects.exclude(superseded_at=None)
    assert (replaced.name, replaced.valid_from, replaced.valid_to) == ("old", JAN, None)


def test_an_unchanged_row_makes_no_version_and_no_audit_entry(db):
    assert node("same", JAN) == (1, 0, 0)
    assert node("same", FEB) == (0, 0, 1)
    assert (Node.objects.count(), AuditEntry.objects.count()) == (1, 1)


def test_a_retired_node_is_still_there_on_earlier_days(db):
    node("old", JAN)
    retire(Node, [("N",), ("never registered",)], FEB, None)
    assert spans() == [("old", JAN, date(2021, 1, 31))]


@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.sampled_from(["a", "b", None]), st.integers(0, 9), st.none() | st.integers(0, 5))))
def test_each_day_has_what_was_last_said_of_it(db, steps):
    days, diary = [JAN + timedelta(days=k) for k in range(17)], {}
    with transaction.atomic():
        for name, start, length in steps[:8]:
            end = None if length is None or name is None else start + length
            diary |= dict.fromkeys(days[start : None if end is None else end + 1], name)
            if name:
                node(name, days[start], None if end is None else days[end])
            else:
                retire(Node, [("N",)], days[start], None)
        found = [(day, name) for day in days for name, first, last in spans() if first <= day <= (last or day)]
        transaction.set_rollback(True)
    assert found == [(day, diary[day]) for day in days if diary.get(day)]


def test_rows_may_bring_their_own_dates_but_not_overlap(db):
    rows = [("N", "a", "GUA", None, JAN, date(2021, 1, 31)), ("N", "b", "GUA", None, None, None)]
    put(Node, dated(Node.schema).frame(rows), FEB, None, None)
    assert spans() == [("a", JAN, date(2021, 1, 31)), ("b", FEB, None)]
    with pytest.raises(BadInput, match="N is given twice for 31/01/2021"):
        put(Node, dated(Node.schema).frame(rows), date(2021, 1, 31), None, None)


def test_a_line_given_from_its_other_end_is_the_same_line(db):
    put(Node, Node.schema.frame([("A", "", "GUA"), ("B", "", "ELS")]), JAN, None, None)
    put(Line, Line.schema.frame([("A", "B", "1", 0.01, 0.1)]), JAN, None, None)
    put(Line, Line.schema.frame([("B", "A", "1", 0.01, 0.2)]), FEB, None, None)
    retire(Line, [("A", "B", "1")], FEB, None)
    assert [[row.code for row in Line.objects.on(day)] for day in (JAN, FEB)] == [["A-B-1"], ["B-A-1"]]


def test_a_large_network_takes_few_queries(db, django_assert_max_num_queries):
    nodes = Node.schema.frame((str(k), "", "GUA", 230.0) for k in range(2000))
    lines = Line.schema.frame((str(k), str(k + 1), "1", 0.01, 0.1) for k in range(1999))
    put(Node, nodes, JAN, None, None)
    with django_assert_max_num_queries(40):
        assert put(Line, lines, JAN, None, None) == (1999, 0, 0)
    lines.loc[7, "x_pu"] = 0.2
    with django_assert_max_num_queries(8):
        assert put(Line, lines, FEB, None, None) == (0, 1, 1998)


def test_an_organisation_follows_its_agent_when_the_day_comes(db):
    put(Agent, Agent.schema.frame([("G1", "First name", "GUA")]), JAN, None, None)
    put(Agent, Agent.schema.frame([("G1", "Second name", "HON")]), FEB, None, None)
    assert list(Organisation.objects.values_list("code", "name", "role", "area")) == [
        ("G1", "First name", "agent", "GUA")
    ]
    with clock.stopped_at(datetime.fromisoformat("2021-02-01T00:01")):
        periodic.tick()
    assert Organisation.objects.values_list("name", "area").get() == ("Second name", "HON")


def test_an_agent_cannot_take_an_institutions_code(cast):
    with pytest.raises(BadInput, match="not an agent"):
        put(Agent, Agent.schema.frame([("EOR", "Impostor", "GUA")]), JAN, None, cast.eor)
    assert not Agent.objects.exists()
