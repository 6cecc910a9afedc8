import re
from datetime import timedelta

import pytest
from django.utils import timezone
from knox.models import AuthToken

from portal.accounts import menu, tokens
from portal.accounts.audit import audit
from portal.accounts.models import AuditEntry, User
from portal.text import Text
from tests.accounts.conftest import is_inside

JSON = "application/json"
NEW = {"new_password1": "a long enough phrase", "new_password2": "a long enough phrase"}
INVITATION = {"organisation": "1GDEMO01", "username": "Trader", "email": "trader@example.org", "language": "es"}


def with_token(client_of, text, address="/api/v1/account/", method="get", **data):
    return getattr(client_of(None), method)(address, data, headers={"Authorization": f"Token {text}"})


def test_with_no_mail_the_administrator_is_shown_the_invitation(cast, client_of, sign_in):
    page = client_of(cast.agent).post("/users/invite/", INVITATION)
    link = re.search(r'id="secret">(.*?)<', page.text)[1].replace("&amp;", "&")
    assert not is_inside(sign_in("trader", "")[0])
    client_of(None).post(link, NEW)
    assert is_inside(sign_in("trader", NEW["new_password1"])[0])
    assert "is taken" in client_of(cast.agent).post("/users/invite/", INVITATION).text


def test_with_mail_only_the_invited_user_gets_the_link(cast, client_of, mail):
    answer = client_of(cast.eor).post("/api/v1/users/", INVITATION, JSON)
    assert answer.json()["link"] is None and answer.json()["user"]["organisation"]["code"] == "1GDEMO01"
    assert [(message.to, message.subject) for message in mail] == [
        (["trader@example.org"], "Istmo: elija su contraseña")
    ]


def test_an_administrator_manages_only_its_own_organisation(cast, clerk, client_of):
    for outsider in map(client_of, (cast.buyer, cast.operators["GUA"], cast.crie)):
        assert outsider.post("/api/v1/users/", INVITATION, JSON).status_code == 403
        assert "valid choice" in outsider.post("/users/invite/", INVITATION).text
        assert outsider.patch(f"/api/v1/users/{clerk.pk}/", {"is_active": False}, JSON).status_code == 404
        for page in ("", "edit/"):
            assert outsider.get(f"/users/{clerk.pk}/{page}").status_code == 404
        assert outsider.post(f"/users/{clerk.pk}/password-link/").status_code == 404
        assert "clerk" not in outsider.get("/users/").text
    for manager in map(client_of, (cast.agent, cast.eor)):
        assert "Issue a password link" in manager.get(f"/users/{clerk.pk}/").text
        assert "token=" in manager.post(f"/api/v1/users/{clerk.pk}/password-link/").json()["link"]


def test_a_user_who_is_no_administrator_manages_nobody(cast, clerk, client_of):
    client, boss = client_of(clerk), cast.agent.pk
    actions = [f"users/{boss}/{action}/" for action in ("password-link", "unlock", "reset-two-step")]
    addresses = ["/users/invite/", f"/users/{boss}/edit/", "/api/v1/users/"]
    addresses += [prefix + action for action in actions for prefix in ("/", "/api/v1/")]
    assert {client.post(address, INVITATION).status_code for address in addresses} == {403}
    assert client.patch(f"/api/v1/users/{clerk.pk}/", {"is_administrator": True}, JSON).status_code == 403
    own = client.patch("/api/v1/account/", {"is_administrator": True, "language": "es"}, JSON).json()
    assert (own["is_administrator"], own["language"]) == (False, "es")


def test_an_administrator_cannot_shut_itself_out(cast, client_of):
    for field in ("is_active", "is_administrator"):
        assert client_of(cast.eor).patch(f"/api/v1/users/{cast.eor.pk}/", {field: False}, JSON).status_code == 409


def test_only_institutions_are_renamed_here(cast, client_of):
    def rename(user, organisation):
        return client_of(user).patch(f"/api/v1/organisations/{organisation.pk}/", {"name": "New"}, JSON).status_code

    assert rename(cast.osom, cast.osom.organisation) == 200
    assert rename(cast.crie, cast.eor.organisation) == 403
    assert rename(cast.eor, cast.agent.organisation) == 409


def test_a_token_is_shown_once_and_works_until_revoked(clerk, client_of):
    client = client_of(clerk)
    text = re.search(r'id="secret">(.*?)<', client.post("/account/tokens/new/", {"name": "robot", "days": 7}).text)[1]
    assert with_token(client_of, text).json()["username"] == "clerk"
    (listed,) = client.get("/api/v1/tokens/").json()["results"]
    assert listed["token"] is None and text not in client.get("/account/").text
    assert [item.label for item in menu.pending(clerk)] == ["Replace the API token «robot»"]
    assert with_token(client_of, text, "/api/v1/tokens/", "post", name="heir").status_code == 409
    client.post(f"/account/tokens/{listed['id']}/revoke/")
    assert with_token(client_of, text).status_code == 401


def test_a_token_is_revoked_only_by_its_owner_or_an_administrator(cast, clerk, client_of):
    own, bosses = tokens.issue(clerk, "own")[0], tokens.issue(cast.agent, "boss")[0]
    assert client_of(clerk).delete(f"/api/v1/tokens/{bosses.pk}/").status_code == 404
    assert client_of(cast.buyer).delete(f"/api/v1/tokens/{own.pk}/").status_code == 404
    assert client_of(cast.agent).delete(f"/api/v1/tokens/{own.pk}/").status_code == 204


@pytest.mark.parametrize("fault", ["expired", "demo", "mistyped", "accented"])
def test_tokens_that_do_not_work(clerk, client_of, fault):
    text = client_of(clerk).post("/api/v1/tokens/", {"name": "robot"}, JSON).json()["token"]
    if fault == "expired":
        AuthToken.objects.update(expiry=timezone.now() - timedelta(seconds=1))
    User.objects.update(is_demo=fault == "demo")
    text = {"mistyped": text[:-1] + "z", "accented": "ñ" + text}.get(fault, text)
    assert with_token(client_of, text).json()["error"]["code"] == "not_authenticated"


def test_deactivating_a_user_ends_its_sessions_and_tokens(cast, clerk, client_of, sign_in):
    session, (_, text) = client_of(clerk), tokens.issue(clerk, "robot")
    client_of(cast.eor).post(f"/users/{clerk.pk}/edit/", {"language": "en", "email": clerk.email})
    assert not is_inside(session) and not is_inside(sign_in("clerk")[0])
    client_of(cast.eor).patch(f"/api/v1/users/{clerk.pk}/", {"is_active": True}, JSON)
    assert with_token(client_of, text).status_code == 401
    told = [entry["description"] for entry in client_of(cast.agent).get("/api/v1/audit/?user=eor").json()["results"]]
    assert told == ["The account clerk was changed: reactivated.", "The account clerk was changed: deactivated."]


def test_the_audit_trail_is_scoped_searchable_and_append_only(cast, client_of):
    audit(cast.agent, "thing.done", Text("Sold a lot", "Vendió muchísimo"))
    readers = (cast.agent, cast.buyer, cast.osom, cast.eor, cast.crie)
    assert ["Sold a lot" in client_of(user).get("/audit/").text for user in readers] == [True, False, False, True, True]
    counts = [
        client_of(cast.eor).get(f"/api/v1/audit/?{q}").json()["count"] for q in ("q=muchísimo", "last=2020-01-01")
    ]
    assert counts == [1, 0]
    entries = AuditEntry.objects.all()
    for change in (entries.delete, entries.get().delete, entries.get().save, lambda: entries.update(action="")):
        with pytest.raises(TypeError):
            change()
