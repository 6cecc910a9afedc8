import io
from datetime import date

import docx
import pytest
from pypdf import PdfReader

from portal.disturbances import delivery, report_drafts
from portal.disturbances.calc.chronology import chronology, marked_text
from portal.disturbances.calc.sheets import EVENTS, SHEETS
from portal.filings.attachments import attach
from portal.problems import BadInput, Refused
from tests.disturbances.reports import event, notified, opened, send
from tests.filings.files import png, upload

JSON = "application/json"


def test_every_section_is_given_or_declared_unknown(cast):
    report = opened(cast.osom)
    report_drafts.save_draft(
        report, user=cast.osom, sections={"pre_fault": "Red completa."}, no_information=["measures"]
    )
    with pytest.raises(BadInput):
        delivery.send(report, kind="notice", user=cast.osom)
    assert report.draft().gaps("notice") == ["pre_fault_diagram", "chronology", "post_fault", "manoeuvres", "energy"]


def test_the_deadlines_are_12_working_days_and_7_more(cast):
    """El Salvador rests on 1 and 2 April."""
    report = notified(cast.osom)
    assert report.docket.deadlines.get(step="final").due_on == date(2021, 4, 13)
    send(report, "provisional", cast.osom, days=20)
    assert report.docket.deadlines.get(step="definitive").due_on == date(2021, 4, 22)
    send(report, "final", cast.osom, days=33)
    assert dict(report.docket.deadlines.values_list("step", "days_late")) == {
        "notice": 0,
        "final": 0,
        "definitive": 2,
        "review": 0,
    }


def test_one_chronology_marks_what_changed_since_the_notice(cast):
    report, honduras = notified(cast.osom), cast.operators["HON"]
    with pytest.raises(Refused):
        report_drafts.set_rows(report, EVENTS, [event("14:32:05.150", "Delta")], honduras)
    report_drafts.invite(report, areas=["HON"], user=cast.osom)
    report_drafts.set_rows(report, EVENTS, [event("14:32:05.150", "Delta")], honduras)
    report_drafts.set_rows(report, EVENTS, [event("14:32:05.184", "Beta"), event("14:32:05.120", "Alfa")], cast.osom)
    entries = chronology(report.draft(), report.reports.get().content)
    assert [(entry.row["area"], entry.row["equipment"], entry.mark) for entry in entries] == [
        ("ELS", "Alfa", ""),
        ("HON", "Delta", "added"),
        ("ELS", "Beta", "changed"),
        ("ELS", "Gamma", "removed"),
    ]
    with pytest.raises(Refused):
        report_drafts.delete_row(report, EVENTS, report.rows.filter(area="ELS")[0].pk, honduras)
    with pytest.raises(Refused):
        send(report, "final", honduras)


def test_changed_sentences_are_marked():
    pieces = marked_text("Abrió Alfa. Cerró Beta.", "Abrió Alfa. Abrió Beta.")
    assert pieces == [("Abrió Alfa. ", ""), ("Abrió Beta. ", "removed"), ("Cerró Beta.", "added")]


def test_one_writer_does_not_undo_another(cast):
    report = opened(cast.osom)
    report_drafts.save_draft(report, user=cast.osom, revision=0, sections={"measures": "Una"})
    with pytest.raises(Refused, match="Someone else"):
        report_drafts.save_draft(report, user=cast.osom, revision=0, sections={"measures": "Otra"})


def test_others_read_it_once_published_and_never_its_draft(cast, client_of):
    users = {"PAN": cast.operators["PAN"], "EOR": cast.eor, "CRIE": cast.crie}
    clients, report = {party: client_of(user) for party, user in users.items()}, notified(cast.osom)
    (file,) = attach(report.docket, [("registro.png", png())], cast.osom)

    def readers(address):
        return [party for party, client in clients.items() if client.get(address).status_code == 200]

    base = report.get_absolute_url()
    assert (readers(f"{base}reports/1/"), readers(f"{base}draft/"), readers(file.get_absolute_url())) == (
        ["EOR"],
        [],
        [],
    )
    send(report, "final", cast.osom)
    delivery.send_back(report, text="Falta el análisis.", user=cast.eor)
    send(report, "final", cast.osom)
    assert readers(f"{base}reports/3/") == ["EOR"]
    delivery.publish(report, user=cast.eor)
    assert readers(f"{base}reports/3/") == readers(file.get_absolute_url()) == ["PAN", "EOR", "CRIE"]
    with pytest.raises(Refused):
        report_drafts.save_draft(report, user=cast.osom, title="Otro")


def test_word_and_pdf_carry_the_sections_the_diagram_and_eors_observations(cast, client_of):
    report = notified(cast.osom)
    report_drafts.save_draft(report, user=cast.osom, sections={"pre_fault": "Flujo <b> & más\x0b"})
    attach(report.docket, [("unifilar.png", png())], cast.osom, "pre_fault_diagram")
    cuts = b"substation,cut_mw,minutes,cause\nBeta,40,18,no_voltage\n"
    report_drafts.upload_sheet(report, SHEETS["cuts"], cuts, "cuts.csv", cast.osom)
    send(report, "final", cast.osom)
    delivery.publish(report, user=cast.eor, text="Revisar el recierre.")
    client, base = client_of(cast.crie, "es"), f"/api/v1/disturbances/{report.pk}/reports/2"
    word = docx.Document(io.BytesIO(client.get(f"{base}.docx").content))
    pdf = PdfReader(io.BytesIO(client.get(f"{base}.pdf").content))
    cells = [cell for table in word.tables for row in table.rows for cell in row.cells]
    for text in (" ".join(p.text for p in (*word.paragraphs, *cells)), " ".join(p.extract_text() for p in pdf.pages)):
        for expected in ("B10", "Flujo <b> & más", "14:32:05.120", "12.000", "No se dispone", "Revisar el recierre."):
            assert expected in text
    footer = word.sections[0].footer
    assert footer._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]
    # In Arial at 8 points, the nine digits and three marks of a time take 46.7 points; the cell's margins take 6.
    assert all(cell.width.pt >= 52.7 for cell in cells if cell.text == "14:32:05.120")
    assert len(word.inline_shapes) == sum(len(page.images) for page in pdf.pages) == 1


@pytest.mark.parametrize("extension", ["xlsx", "csv"])
def test_a_downloaded_sheet_uploads_unchanged(cast, client_of, extension):
    report, client = notified(cast.osom), client_of(cast.osom, "es")
    before, base = report.draft().sheets, f"{report.get_absolute_url()}sheets/events"
    file = upload(f"events.{extension}", client.get(f"{base}.{extension}").content)
    assert client.post(f"{base}/upload/", {"file": file}).status_code == 302
    assert report.draft().sheets == before


def test_a_report_that_eor_asked_for_is_not_the_operators_to_discard(cast, client_of):
    body = {"title": "Apagón", "began_at": "2021-03-24T14:32", "area": "ELS"}
    eor = client_of(cast.eor)
    address = f"/api/v1/disturbances/{eor.post('/api/v1/disturbances/', body, JSON).json()['id']}/discard/"
    assert client_of(cast.osom).post(address).status_code == 409
    assert eor.post(address).json()["state"] == "discarded"


def test_the_api_takes_a_report_to_publication(cast, client_of):
    osom, eor = client_of(cast.osom), client_of(cast.eor)
    made = osom.post("/api/v1/disturbances/", {"title": "T", "began_at": "2021-03-24T14:32"}, JSON).json()
    base = f"/api/v1/disturbances/{made['id']}/"
    sheets = {
        "events": [{"time": "14:32:05.120", "equipment": "Alfa"}],
        "cuts": [{"substation": "Beta", "cut_mw": "40", "minutes": 18, "cause": "no_voltage"}],
    }
    assert osom.put(f"{base}sheets/", sheets, JSON).json()["unsupplied"][0]["ens_mwh"] == "12.000"
    assert osom.post(f"{base}sheets/cuts/", {"file": upload("cuts.csv", b"a,b\n1,2\n")}).status_code == 400
    for kind in ("notice", "final"):
        assert osom.post(f"{base}send/", {"kind": kind}, JSON).status_code == 400
        osom.patch(f"{base}draft/", {"no_information": osom.get(f"{base}draft/").json()["missing"]}, JSON)
        assert osom.post(f"{base}send/", {"kind": kind}, JSON).status_code == 200
    assert eor.post(f"{base}publish/", {"text": "Bien"}, JSON).json()["state"] == "published"
    final = client_of(cast.operators["GUA"]).get(f"{base}reports/2/").json()
    assert final["chronology"][0]["at"].startswith("2021-03-24T14:32:05.120")


def test_only_operators_that_are_not_yet_authors_can_be_invited(cast, client_of):
    report = notified(cast.osom)
    report_drafts.invite(report, areas=["HON"], user=cast.osom)
    form = client_of(cast.osom).get(f"/disturbances/{report.pk}/invite/").context["form"]
    assert [area for area, _ in form.fields["areas"].choices] == ["GUA", "NIC", "CRI", "PAN"]
