import io

import pytest

from portal.accounts.models import Organisation, User
from portal.cli import main
from tests.accounts.conftest import is_inside

PASSWORD = "un volcán junto al lago"


@pytest.fixture(autouse=True)
def _already_migrated(db, monkeypatch):
    monkeypatch.setattr("django.core.management.call_command", lambda *args, **options: None)


def test_the_first_administrator_follows_its_link_into_an_empty_portal(capsys, client_of, sign_in):
    assert main(["admin", "Primera", "--email", "primera@example.org"]) == 0
    link = capsys.readouterr().out.split()[-1].removeprefix("http://localhost:8000")
    client_of(None).post(link, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert is_inside(sign_in("primera", PASSWORD)[0])
    assert User.objects.get().manages(Organisation.objects.get(code="OSOM-PAN"))
    assert sorted(Organisation.objects.values_list("role", flat=True)) == ["crie", "eor", *["osom"] * 6]


def test_a_locked_out_administrator_gets_its_access_back(cast, sign_in, monkeypatch):
    for _ in range(5):
        sign_in("eor", "wrong")
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{PASSWORD}\n"))
    assert main(["admin", "eor", "--password-stdin"]) == 0
    assert is_inside(sign_in("eor", PASSWORD)[0])


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["josé"], 2, "username: Use letters without accents"),
        (["ana", "--email", "ana"], 2, "email: Enter a valid email address"),
        (["ana", "--password-stdin"], 2, "too short"),
        (["agente"], 1, "agente"),
    ],
)
def test_what_is_refused_creates_nobody(cast, capsys, monkeypatch, arguments, status, cause):
    monkeypatch.setattr("sys.stdin", io.StringIO("corta\n"))
    before = list(User.objects.values())
    assert main(["admin", *arguments]) == status
    assert cause in capsys.readouterr().err
    assert list(User.objects.values()) == before


def test_the_desk_of_an_empty_portal_says_what_to_set_up(client_of):
    assert main(["admin", "primera"]) == 0
    client = client_of(User.objects.get(), "es")
    desk = client.get("/desk/").text
    assert desk.count("Invitar al primer usuario") == 7
    assert all(f"/registry/{table}/import/" in desk for table in ("agents", "nodes", "lines"))
    User.objects.create(username="panama", organisation=Organisation.objects.get(code="OSOM-PAN"))
    desk = client.get("/desk/").text
    assert "organisation=OSOM-CRI" in desk and "organisation=OSOM-PAN" not in desk


def test_a_portal_that_is_set_up_asks_for_nothing_more(market, client_of):
    desk = client_of(market.eor).get("/desk/").text
    assert "Still with no user" not in desk and "Invite the first user" not in desk
