from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.days import gate
from portal.notices.models import Notice
from portal.problems import Refused
from portal.submissions.current_files import last_files
from portal.submissions.models import Submission
from portal.submissions.periodic import tick
from tests.submissions.situations import DAY, HEADER, at, declare, send

ROW = "0,0,CF001,1,1,,"


def test_the_last_file_before_half_past_eleven_counts(market):
    with at(11, 29, 59):
        last = declare(market.agent, ROW)
    with at(11, 30):
        assert declare(market.agent, ROW).state == "late"
    assert last_files(DAY, "declarations") == [last]


def test_files_count_by_when_they_were_received_not_by_when_they_were_stored(market):
    with at(10, 0, 2):
        later = declare(market.agent, ROW)
    with at(10, 0, 1):
        declare(market.agent, ROW)
    assert last_files(DAY, "declarations") == [later]


def test_eor_closes_early_and_reopens(market):
    gate.close(DAY, market.eor)
    assert declare(market.agent, ROW).state == "late"
    assert send(market.eor, "limits", "constraint,period,min_mw,max_mw", "GUAELS,0,0,5").state == "accepted"
    with at(13):
        with pytest.raises(Refused):
            gate.reopen(DAY, datetime(2021, 1, 14, 18, tzinfo=UTC), "noon has passed", market.eor)
        gate.reopen(DAY, datetime(2021, 1, 14, 20, tzinfo=UTC), "power cut", market.eor)
        assert declare(market.agent, ROW).state == "accepted"
    with at(14):
        assert declare(market.agent, ROW).state == "late"


def test_those_who_owe_a_file_are_reminded_once_and_the_close_is_announced(market):
    def told(about):
        return sorted(Notice.objects.filter(key__startswith=about).values_list("user__username", flat=True))

    declare(market.agent, ROW)
    tick()
    assert told("gate:") == []
    with at(10, 45):
        tick()
        tick()
    assert told("gate:") == ["comprador", "osom", "osom-cri", "osom-gua", "osom-hon", "osom-nic", "osom-pan"]
    with at(11, 31):
        tick()
    assert told("closed:") == ["eor"]
    assert told("unmatched:") == ["agente", "comprador", "osom", "osom-gua"]


def upload(client, row, key=""):
    file = SimpleUploadedFile("d.csv", f"{HEADER}\n{row}".encode())
    return client.post(
        f"/api/v1/days/{DAY}/submissions/declarations/", {"file": file}, headers={"Idempotency-Key": key}
    )


def test_an_upload_is_safe_to_retry_even_after_the_gate(market, client_of):
    client = client_of(market.agent)
    first = upload(client, ROW, "k1")
    with at(12):
        again = upload(client, ROW, "k1")
    assert (first.status_code, again.status_code, again.json()["id"]) == (201, 201, first.json()["id"])
    assert upload(client, "0,0,CF001,2,2,,", "k1").status_code == 409
    assert Submission.objects.count() == 1
    assert upload(client_of(market.buyer), ROW, "k1").json()["id"] != first.json()["id"]


def test_the_api_says_why_a_file_does_not_count(market, client_of):
    client = client_of(market.agent)
    wrong = upload(client, "0,0,CF001,much,1,,")
    problem = wrong.json()["error"]["problems"][0]
    assert (wrong.status_code, problem["file"], problem["row"], problem["column"]) == (400, "d.csv", 2, "declared_mw")
    assert client.get(wrong["Location"]).json()["state"] == "rejected"
    with at(12):
        assert upload(client, ROW).json()["error"]["code"] == "refused"
