import io
import zipfile

import pytest

from portal.filings import attachments, dockets
from portal.problems import BadInput, Refused
from portal.steps.filetypes import MAX_BYTES, kind_of
from tests.filings.files import PDF, png, upload


def archive(*names):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as members:
        for name in ("[Content_Types].xml", *names):
            members.writestr(name, "")
    return out.getvalue()


GENUINE = {
    "ACTA.PDF": (PDF, "pdf"),
    "unifilar.png": (png(), "image"),
    "informe.docx": (archive("word/document.xml"), "docx"),
    "frecuencia.csv": ("hora;f < 59,3 Hz\r\n".encode("utf-16"), "text"),
    "relé.cfg": ("Ahuachapán,87L,1999\r\n\x1a".encode("cp1252"), "text"),
    "relé.dat": (b"\1\0\0\0\0\0\0\0\xff\x7f", "record"),
}
REFUSED = {
    "page.pdf": (b"<html><body>hello</body></html>", "content"),
    "cut-short.pdf": (PDF[:20], "content"),
    "page.txt": (b"  <!doctype html>", "content"),
    "drawing.png": (b"<svg/>", "content"),
    "program.dat": (b"MZ\x90\0\3\0", "content"),
    "macros.docx": (archive("word/document.xml", "word/vbaProject.bin"), "content"),
    "letter.xlsx": (archive("word/document.xml"), "content"),
    "drawing.svg": (b"<svg/>", "type"),
    "pdf": (PDF, "type"),
    "empty.pdf": (b"", "empty"),
}


@pytest.mark.parametrize("name", GENUINE)
def test_a_genuine_file_is_known_by_its_content(name):
    assert kind_of(name, GENUINE[name][0]) == GENUINE[name][1]


@pytest.mark.parametrize("name", REFUSED)
def test_any_other_is_refused_with_its_cause(name):
    with pytest.raises(BadInput, match=f"{name}: .*{REFUSED[name][1]}"):
        kind_of(name, REFUSED[name][0])


def test_the_size_limit_is_exact():
    assert kind_of("a.pdf", PDF.ljust(MAX_BYTES)) == "pdf"
    with pytest.raises(BadInput, match="larger than 20 MB"):
        kind_of("a.pdf", PDF.ljust(MAX_BYTES + 1))


def test_one_bad_file_stores_none(docket, cast, client_of):
    response = client_of(cast.osom).post(f"/dockets/{docket.pk}/attach/", {"files": [upload(), upload("b.png")]})
    assert "b.png" in response.text
    assert not docket.attachments.exists()


def test_an_attachment_is_private_and_never_rendered(docket, cast, client_of):
    dockets.admit(docket, ["EOR"])
    made = client_of(cast.osom).post(f"/api/v1/dockets/{docket.pk}/attachments/", {"files": [upload()]})
    address = f"/attachments/{made.json()['attachments'][0]['id']}/"
    assert client_of(cast.eor).get(address).status_code == 404
    attachments.release(docket)
    for url in (address, f"/api/v1{address}"):
        response = client_of(cast.eor).get(url)
        assert (response.content, response["Content-Type"]) == (PDF, "application/octet-stream")
        assert response["Content-Disposition"].startswith("attachment")
        assert response["X-Content-Type-Options"] == "nosniff"
        assert {client_of(user).get(url).status_code for user in (cast.crie, cast.operators["GUA"])} == {404}


def test_what_was_sent_stays_and_a_reader_adds_nothing(docket, cast):
    first, second = attachments.attach(docket, [("a.pdf", PDF), ("b.pdf", PDF)], cast.osom)
    attachments.remove(first, cast.osom)
    attachments.release(docket)
    dockets.admit(docket, ["GUA"], dockets.READER)
    with pytest.raises(Refused):
        attachments.remove(second, cast.osom)
    with pytest.raises(Refused):
        attachments.attach(docket, [("c.pdf", PDF)], cast.operators["GUA"])
    assert docket.attachments.get() == second
