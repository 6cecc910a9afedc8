from datetime import date

import pytest

from portal.notices.models import Notice
from portal.problems import BadInput, Refused
from settlement.carn.records import import_published
from settlement.force_majeure import amounts, decisions, dossiers
from settlement.force_majeure.models import Dossier
from settlement.ledger.models import Line
from tests.disturbances.reports import notified, opened
from tests.filings.files import upload
from tests.force_majeure.conftest import DAY, ELS_OWES, at, hours, owed

JSON = "application/json"
JANUARY, FEBRUARY = date(2019, 1, 1), date(2019, 2, 1)


def rule(dossier, cast, *rows, resolution="CRIE-1", on=(2019, 2, 4)):
    with at(*on):
        return decisions.rule(
            dossier, granted=bool(rows), hours=rows, resolution=resolution, reasons="R", user=cast.crie
        )


def test_the_stake_is_the_areas_own_share_of_the_limits_claimed(draft, cast):
    assert amounts.stake_of(draft).owed_cents == 4110_49 + 1000_00
    dossiers.save_draft(draft, user=cast.osom, hours=[hours(7, 8, ""), hours(8, 3, last_day="2018-12-28")])
    stake = amounts.stake_of(draft)
    assert (stake.owed_cents, stake.unsettled_days) == (ELS_OWES, [date(2018, 12, 28)])


def test_the_deadlines_are_3_5_and_30_working_days(forwarded):
    """1 January is a holiday; no other falls before March."""
    found = forwarded.docket.deadlines.values_list("party", "due_on", "days_late")
    assert list(found) == [("ELS", date(2019, 1, 2), 0), ("EOR", date(2019, 1, 9), 0), ("CRIE", date(2019, 2, 19), 0)]


def test_a_late_dossier_is_received_and_its_lateness_recorded(draft, cast):
    with at(2019, 1, 7):
        dossiers.file(draft, user=cast.osom)
    assert (draft.code, draft.state) == ("FM-2019-001", "filed")
    assert draft.docket.deadlines.get(step="file").days_late == 3


def test_the_area_is_billed_until_crie_fixes_the_periods(forwarded, cast):
    assert owed() == ELS_OWES
    ruling = rule(forwarded, cast, hours(7, 7))
    assert amounts.adjustments_of(ruling) == [(FEBRUARY, -4110_49)]
    assert (owed(month=date(2018, 12, 1)), owed(), owed("CRI")) == (ELS_OWES, 1230_00, 1445_99)
    assert Line.objects.total() == 0
    assert Notice.objects.filter(user=cast.osom, text__en__icontains="-4,110.49 USD").exists()


def test_a_denial_posts_nothing(forwarded, cast):
    assert amounts.adjustments_of(rule(forwarded, cast)) == []
    assert (forwarded.state, owed()) == ("denied", ELS_OWES)
    assert not forwarded.docket.deadlines.open().exists()


def test_a_later_ruling_posts_only_the_difference(forwarded, cast):
    rule(forwarded, cast, hours(7, 8), on=(2019, 1, 30))
    with pytest.raises(Refused, match="already on record"):
        rule(forwarded, cast, hours(7, 7))
    rule(forwarded, cast, hours(7, 7), resolution="CRIE-2")
    assert (owed(month=JANUARY), owed(month=FEBRUARY)) == (-5110_49, 1000_00)
    assert forwarded.rulings.count() == 2


def test_a_ruling_covers_a_day_that_is_settled_after_it(forwarded, cast):
    rule(forwarded, cast, hours(23, 1, last_day="2018-12-28"))
    later = b"date,period,area,constraint,share_usd\n2018-12-28,1,ELS,IMP_TOT_SAL,5\n2018-12-28,2,ELS,IMP_TOT_SAL,7\n"
    import_published(later, "later.csv", billed_elsewhere=False, user=cast.eor)
    assert owed() == ELS_OWES + 7_00


def test_steps_come_in_order(draft, cast):
    with pytest.raises(Refused):
        decisions.forward(draft, recommendation="grant", opinion="O", user=cast.eor)
    dossiers.file(draft, user=cast.osom)
    with pytest.raises(Refused):
        rule(draft, cast, hours(7, 7))
    with pytest.raises(Refused):
        dossiers.save_draft(draft, user=cast.osom, facts="Otros")
    dossiers.withdraw(draft, user=cast.osom)
    with pytest.raises(Refused):
        decisions.forward(draft, recommendation="grant", opinion="O", user=cast.eor)
    assert not draft.docket.deadlines.open().exists()


def test_an_empty_draft_cannot_be_filed(cast):
    dossier = dossiers.open_dossier(user=cast.osom, title="T", cause="flood", event_day=DAY)
    with pytest.raises(BadInput) as caught:
        dossiers.file(dossier, user=cast.osom)
    assert len(caught.value.problems) == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"hours": [hours(8, 7)]}, "comes before"),
        ({"hours": [hours(1, 1, first_day="2018-12-26")]}, "must fall within"),
        ({"hours": [hours(1, 1, last_day="2020-01-01")]}, "more than 366 days"),
        ({"event_day": date(2190, 1, 1)}, "future"),
        ({"files": [("acta.pdf", b"<html>")]}, "acta.pdf"),
        ({"disturbances": [99]}, "cannot be cited"),
    ],
)
def test_a_bad_draft_stores_nothing(cast, change, message):
    with pytest.raises(BadInput, match=message):
        dossiers.open_dossier(**{"user": cast.osom, "title": "T", "cause": "fire", "event_day": DAY} | change)
    assert not Dossier.objects.exists()


def test_each_party_sees_a_dossier_once_it_reaches_it(draft, cast, client_of):
    users = {"ELS": cast.osom, "HON": cast.operators["HON"], "EOR": cast.eor, "CRIE": cast.crie}
    clients = {party: client_of(user) for party, user in users.items()}
    file = draft.docket.attachments.get().get_absolute_url()

    def readers():
        found = [
            [party for party, client in clients.items() if client.get(address).status_code == 200]
            for address in (draft.get_absolute_url(), f"/api/v1/dossiers/{draft.pk}/stake/", file)
        ]
        assert found[0] == found[1] == found[2]
        return found[0]

    assert readers() == ["ELS"]
    dossiers.file(draft, user=cast.osom)
    assert readers() == ["ELS", "EOR"]
    decisions.forward(draft, recommendation="deny", opinion="O", user=cast.eor)
    assert readers() == ["ELS", "EOR", "CRIE"]


def test_crie_may_read_a_cited_report(draft, cast, client_of):
    for uncitable in (opened(cast.osom), notified(cast.operators["HON"])):
        with pytest.raises(BadInput):
            dossiers.save_draft(draft, user=cast.osom, disturbances=[uncitable.pk])
    report, crie = notified(cast.osom), client_of(cast.crie)
    dossiers.save_draft(draft, user=cast.osom, disturbances=[report.pk])
    dossiers.file(draft, user=cast.osom)
    assert crie.get(report.get_absolute_url()).status_code == 404
    decisions.forward(draft, recommendation="grant", opinion="O", user=cast.eor)
    assert report.code in crie.get(draft.get_absolute_url()).text
    assert crie.get(f"/disturbances/{report.pk}/reports/1.pdf").status_code == 200
    assert crie.get(f"/disturbances/{report.pk}/draft/").status_code == 404


def test_a_row_of_the_form_can_be_removed_and_another_added(draft, cast, client_of):
    client, address = client_of(cast.osom), f"/force-majeure/{draft.pk}/edit/"
    assert 'value="2018-12-27"' in client.get(address).text
    rows = {"hours-0": hours(7, 8) | {"DELETE": "on"}, "hours-1": hours(12, 12), "hours-2": {}}
    form = {f"{prefix}-{name}": value for prefix, row in rows.items() for name, value in row.items()}
    form |= {"hours-TOTAL_FORMS": 3, "hours-INITIAL_FORMS": 1, "title": "<b>T", "cause": "fire", "event_day": DAY}
    assert "Check the table" in client.post(address, form | {"hours-1-last_period": ""}).text
    page = client.post(address, form, follow=True).text
    assert "30.00" in page and "4,110.49" not in page and "<b>T" not in page


def test_the_api_takes_a_dossier_to_its_ruling(carn, cast, client_of):
    osom = client_of(cast.osom)
    body = {"title": "T", "cause": "fire", "event_day": DAY, "hours": [hours(7, 8)]}
    made = osom.post("/api/v1/dossiers/", body, JSON).json()
    base = f"/api/v1/dossiers/{made['id']}/"
    assert osom.get(f"{base}stake/").json()["owed_usd"] == "5110.49"
    assert osom.post(f"{base}file/").status_code == 400
    osom.put(base, body | {"facts": "F", "justification": "J"}, JSON)
    osom.post(f"/api/v1/dockets/{made['docket']}/attachments/", {"files": [upload()]})
    assert osom.post(f"{base}file/").json()["state"] == "filed"
    client_of(cast.eor).post(f"{base}forward/", {"recommendation": "grant_in_part", "opinion": "O"}, JSON)
    crie, ruling = client_of(cast.crie), {"granted": True, "resolution": "CRIE-1", "reasons": "R"}
    assert crie.post(f"{base}rulings/", ruling, JSON).status_code == 400
    with at(2019, 2, 4):
        ruled = crie.post(f"{base}rulings/", ruling | {"hours": [hours(8, 8)]}, JSON).json()
    assert ruled["rulings"][0]["adjustments"] == [{"month": "2019-02-01", "amount_usd": "-1000.00"}]
    assert osom.post(f"{base}withdraw/").status_code == 409
