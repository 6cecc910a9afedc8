from datetime import date

import pytest

from portal import clock
from portal.problems import BadInput, Refused
from settlement.metering import failures, interventions, register
from settlement.metering.models import Point
from tests.filings.files import PDF
from tests.metering.situations import at

TODAY = date(2021, 3, 17)


def amend(cast, point, role, **changes):
    piece = point.equipment.get(role=role, removed_at=None)
    register.amend(piece, user=cast.eor, **register.values_of(piece) | changes)


@pytest.mark.parametrize(
    ("role", "changes", "sections"),
    [
        ("main", {"clock_offset_s": -60, "memory_days": 60, "channels": 10, "reviewed_on": date(2019, 3, 17)}, []),
        ("main", {"accuracy_class": 0.5}, ["2.1.2", "2.1.5"]),
        ("main", {"four_wire": False, "bidirectional": False}, ["2.1.1", "2.1.4"]),
        ("main", {"remote_reading": False, "external_sync": False}, ["2.2.3", "2.2.4"]),
        ("backup", {"memory_days": 59}, ["2.3.1"]),
        ("backup", {"clock_offset_s": -61}, ["3.1"]),
        ("backup", {"reviewed_on": date(2019, 3, 16)}, ["6.5"]),
        ("ct", {"accuracy_class": 0.6, "peak_a": 399}, ["2.1.5", "2.1.8"]),
        ("vt", {"burden_va": 46}, ["2.1.7"]),
        ("vt", {"burden_va": 4}, ["2.1.7"]),
        ("vt", {"burden_va": None}, ["2.1.6"]),
    ],
)
def test_each_shortfall_cites_its_section(cast, point, role, changes, sections):
    amend(cast, point, role, **changes)
    assert [finding.section for finding in point.findings] == sections


def test_what_is_removed_stays_on_record_and_is_missed(cast, point):
    register.remove(point.equipment.get(role="backup"), user=cast.eor)
    assert [finding.text.en for finding in point.findings] == ["Missing: Backup."]
    assert point.equipment.count() == 4


def test_an_import_with_one_bad_row_stores_nothing(cast):
    points = "Punto;Nombre;Área;En servicio desde\nGES;Guatemala Este;Guatemala;15/01/2020\n".encode("cp1252")
    equipment = b"point,role,serial,accuracy_class\nGES,main,1,0.2\nXXX,main,2,0.2\n"
    with pytest.raises(BadInput, match=r"e\.csv, row 3, column point"):
        register.import_files(user=cast.eor, points=("p.csv", points), equipment=("e.csv", equipment))
    assert not Point.objects.exists()
    point = register.import_files(user=cast.eor, points=("p.csv", points), equipment=None)
    assert (point.area, point.since) == ("GUA", date(2020, 1, 15))


def test_the_review_falls_due_after_two_years_and_auditing_both_meters_meets_it(cast, point):
    amend(cast, point, "main", reviewed_on=date(2019, 4, 30))
    amend(cast, point, "backup", reviewed_on=date(2019, 4, 30))
    review = point.docket.deadlines.get(ended_on=None)
    assert (review.party, review.due_on) == ("ELS", date(2021, 4, 30))
    for meter, state in (("main", "open"), ("backup", "met")):
        failures.record_audit(point, user=cast.eor, meter=meter, day=TODAY, auditor="A", error_percent=-0.2)
        review.refresh_from_db()
        assert review.state == state
    assert point.review_due == date(2023, 3, 17) and not point.failures.exists()


def test_an_intervention_needs_authorisation_first_and_a_certificate_after(cast, point):
    def ask():
        plan = {"purpose": "change", "description": "TC", "planned_on": clock.today(), "auditor": "A"}
        return interventions.request(point, user=cast.osom, **plan)

    def conclude(work, opinion, attachments=(("acta.pdf", PDF),)):
        interventions.conclude(work, user=cast.osom, done_on=clock.today(), opinion=opinion, attachments=attachments)

    work = ask()
    with pytest.raises(Refused, match="not at that step"):
        conclude(work, "certified")
    interventions.decide(work, user=cast.eor, decision="authorised")
    with pytest.raises(Refused, match="Attach the report"):
        conclude(work, "certified", ())
    conclude(work, "uncertified")
    assert not point.is_enabled
    with clock.stopped_at(at(19, 9)):
        conclude(interventions.decide(ask(), user=cast.eor, decision="authorised"), "certified")
    assert point.is_enabled and point.failures.get().repaired_at == at(19, 9)


def test_a_code_in_other_capitals_is_the_same_point(cast, point):
    with pytest.raises(Refused, match="already registered"):
        register.add_point(user=cast.eor, point="ahu", name="Otro", area="ELS", node="", since=TODAY)
    listed = b"point,name,area,since\nahu,Otro,ELS,2020-01-01\n"
    register.import_files(user=cast.eor, points=("p.csv", listed), equipment=None)
    assert list(Point.objects.values_list("code", "name")) == [("AHU", "Otro")]


@pytest.mark.parametrize("node", ["99999", "1126"])
def test_a_point_s_node_is_one_of_its_area(cast, market, node):
    with pytest.raises(BadInput, match=f"^The registry has no node «{node}» in ELS"):
        register.add_point(user=cast.eor, point="AHU", name="Punto", area="ELS", node=node, since=TODAY)
    assert not Point.objects.exists()
