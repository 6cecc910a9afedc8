import io

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from portal.problems import BadInput, Refused
from portal.sample import invented_day
from settlement.daily.publication import publish_case
from settlement.emergencies import measures
from settlement.force_majeure import decisions
from settlement.ledger.models import Posting
from tests.force_majeure.conftest import DAY, ELS_OWES, hours, owed

JSON = "application/json"


def record(cast, kind, first, last, constraint="", text="Motivo", **more):
    return measures.record(kind=kind, text=text, user=cast.eor, **hours(first, last, constraint, **more))


@pytest.mark.parametrize("kind", ["emergency", "real_time_order"])
def test_a_whole_period_is_left_out_for_every_area(carn, cast, kind):
    record(cast, kind, 7, 7, "NICCRI", areas=["NIC"])
    assert (owed(), owed("CRI")) == (1230_00, 0)


def test_an_ordered_limit_exempts_itself_alone_and_passes_to_nobody(carn, cast):
    record(cast, "ordered_limit", 7, 8, "IMP_TOT_SAL")
    assert (owed(), owed("CRI")) == (230_00, 1445_99)


def test_annulling_charges_again_what_nothing_else_exempts(forwarded, cast):
    measure = record(cast, "emergency", 7, 8)
    decisions.rule(forwarded, granted=True, hours=[hours(7, 7)], resolution="CRIE-1", reasons="R", user=cast.crie)
    measures.annul(measure, reason="Error", user=cast.eor)
    assert (owed(), owed("CRI")) == (1230_00, 1445_99)
    with pytest.raises(Refused):
        measures.annul(measure, reason="Error", user=cast.eor)


def test_a_correction_posts_only_the_difference(carn, cast, client_of):
    measure, eor = record(cast, "emergency", 7, 8), client_of(cast.eor)
    body = hours(7, 7, "") | {"kind": "emergency", "text": "T", "reason": "Terminó antes"}
    page = eor.post(f"/measures/{measure.pk}/correct/", body, follow=True).text
    assert "See the measure that it corrects" in page
    assert (Posting.objects.count(), owed(posting=Posting.objects.latest("pk"))) == (3, 1000_00 + 200_00)
    assert "Terminó antes" in eor.get(measure.get_absolute_url()).text
    assert eor.post(f"/api/v1/measures/{measure.pk}/correct/", body, JSON).status_code == 409
    assert eor.get("/api/v1/measures/").json()["count"] == 2


@pytest.mark.parametrize(
    ("kind", "more", "message"),
    [("ordered_limit", {}, "No transfer limit"), ("emergency", {"first_day": "2190-01-01"}, "later day")],
)
def test_an_unsound_measure_is_turned_down(carn, cast, kind, more, message):
    with pytest.raises(BadInput, match=message):
        record(cast, kind, 7, 7, **more)
    assert owed() == ELS_OWES


def test_the_daily_report_is_public_in_every_form(forwarded, cast, client_of):
    eor, stranger = client_of(cast.eor), client_of(None)
    record(cast, "emergency", 22, 1, text="=Apagón <b>", areas=["HON"], last_day="2018-12-28")
    order = hours(12, 12, "NICCRI") | {"kind": "real_time_order", "text": "Bajar", "limit_mw": "120.5"}
    assert eor.post("/api/v1/measures/", order, JSON).status_code == 201
    wrong = record(cast, "ordered_limit", 3, 4, "GUAELS")
    eor.post(f"/api/v1/measures/{wrong.pk}/annul/", {"reason": "Error"}, JSON)
    decisions.rule(forwarded, granted=True, hours=[hours(7, 8)], resolution="CRIE-1", reasons="R", user=cast.crie)

    today, tomorrow = (stranger.get(f"/api/v1/public/operation-reports/2018-12-{day}/").json() for day in (27, 28))
    emergency = {"areas": "Honduras", "cause": "=Apagón <b>"}
    assert today["emergencies"] == [emergency | {"first_period": 22, "last_period": 23}]
    assert tomorrow["emergencies"] == [emergency | {"first_period": 0, "last_period": 1}]
    assert (today["real_time_orders"][0]["limit_mw"], today["ordered_limits"]) == ("120.500", [])
    assert [(row["first_period"], row["last_period"], row["area"]) for row in today["force_majeure"]] == [(7, 8, "ELS")]
    assert [row["share_usd"] for row in today["exempted_carn"]] == ["4110.49", "1000.00", "30.00"]

    assert "=Apagón &lt;b&gt;" in stranger.get(f"/operation-reports/{DAY}/").text
    pdf = PdfReader(io.BytesIO(stranger.get(f"/operation-reports/{DAY}.pdf").content))
    assert "=Apagón <b>" in pdf.pages[0].extract_text()
    book = load_workbook(io.BytesIO(stranger.get(f"/operation-reports/{DAY}.xlsx").content))
    assert [cell.data_type for row in book.worksheets[0] for cell in row if "Apagón" in str(cell.value)] == ["s"]


def test_the_daily_report_lists_the_runs_restrictions(market, client_of):
    publish_case(invented_day(DAY.replace(year=2019, month=4, day=26), periods=[18, 19]), market.eor)
    report = client_of(None).get("/api/v1/public/operation-reports/2019-04-26/").json()
    (row,) = report["restrictions"]
    assert (row["constraint"], row["first_period"], row["last_period"]) == ("IMP_TOT_NIC", 18, 19)
    assert len(report["outages"]) == 2
