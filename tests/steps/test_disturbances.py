"""The steps of a disturbance's report, and what each stores."""

from portal.disturbances.models import Disturbance
from portal.filings.models import Attachment
from tests.disturbances.reports import notified, opened, send
from tests.filings.files import upload


def test_a_report_gathers_rows_files_and_notes_and_is_returned(door, cast):
    report = notified(cast.osom)
    base = f"disturbances/{report.pk}/"
    file = upload("events.csv", b"time,equipment\n14:32:06,Delta\n")
    door.take(cast.osom, f"{base}sheets/events/upload/", {"file": file}, api=f"{base}sheets/events/")
    assert [row["equipment"] for row in report.draft().sheets["events"]] == ["Delta"]

    door.take(cast.osom, f"{base}attach/", {"files": [upload()]}, api=f"{base}attachments/")
    pk = Attachment.objects.get(docket=report.docket).pk
    door.take(cast.osom, f"attachments/{pk}/remove/", api=f"attachments/{pk}/", method="delete")
    assert not Attachment.objects.exists()

    guest = cast.operators["PAN"]
    assert not report.may_draft(guest)
    door.take(cast.osom, f"{base}invite/", {"areas": ["PAN"]})
    assert Disturbance.objects.get().may_draft(guest)

    send(Disturbance.objects.get(), "final", cast.osom, days=1)
    door.take(cast.eor, f"{base}note/", {"text": "Falta el relé"}, api=f"{base}notes/")
    assert "Falta el relé" in door.client_of(cast.osom).get(report.get_absolute_url()).text
    door.take(cast.eor, f"{base}return/", {"text": "Corrija"})
    assert Disturbance.objects.get().state == "returned"


def test_a_draft_is_discarded(door, cast):
    door.take(cast.osom, f"disturbances/{opened(cast.osom).pk}/discard/")
    assert Disturbance.objects.get().state == "discarded"
