import hmac
import re
import struct
import time
from base64 import b32decode
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.checks import run_checks
from django.utils import timezone

from portal.accounts.models import AuditEntry, User
from portal.jobs.runner import run_waiting
from tests.accounts.conftest import is_inside

NEW = {"new_password1": "a long enough phrase", "new_password2": "a long enough phrase"}


def code_for(key, steps_ahead=0):
    """RFC 6238, section 4, written out so as not to test the library against itself."""
    digest = hmac.digest(b32decode(key), struct.pack(">Q", int(time.time()) // 30 + steps_ahead), "sha1")
    return f"{struct.unpack_from('>I', digest, digest[-1] & 15)[0] % 2**31 % 10**6:06d}"


@pytest.fixture
def key(clerk, client_of, settings):
    """The secret of the clerk's authenticator, once it is enrolled."""
    settings.OTP_TOTP_THROTTLE_FACTOR = 0
    client = client_of(clerk)
    page = client.post("/account/two-step/on/", {"password": "demo"}, follow=True)
    secret = re.search(r'id="key">(.*?)<', page.text)[1].replace(" ", "")
    assert client_of(clerk).get("/account/two-step/scan/").status_code == 302
    assert "The code is wrong" in client.post("/account/two-step/scan/", {"code": "12345"}).text
    assert client.post("/account/two-step/scan/", {"code": code_for(secret)}).status_code == 302
    return secret


def test_signing_in_ignores_the_names_case_and_is_audited(clerk, sign_in):
    assert is_inside(sign_in("Clerk")[0])
    assert AuditEntry.objects.get(action="user.signed_in").user == clerk


def test_five_wrong_passwords_lock_one_address_out_for_a_quarter_of_an_hour(clerk, sign_in):
    assert [sign_in(name, "wrong")[1].status_code for name in ("clerk", "CLERK") * 2] == [200] * 4
    assert "locked for 15 minutes" in sign_in("clerk", "wrong")[1].text
    client, answer = sign_in("clerk")
    assert answer.status_code == 429 and not is_inside(client)
    assert sign_in("clerk", HTTP_X_FORWARDED_FOR="192.0.2.7")[1].status_code == 429
    assert is_inside(sign_in("agente")[0]) and is_inside(sign_in("clerk", REMOTE_ADDR="192.0.2.7")[0])
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert is_inside(sign_in("clerk")[0])


def test_an_administrator_unlocks_an_account(cast, clerk, sign_in, client_of):
    for _ in range(5):
        sign_in("clerk", "wrong")
    administrator, pages = client_of(cast.agent), ("/users/", f"/users/{clerk.pk}/")
    assert [administrator.get(page).text.count("Locked out") for page in pages] == [1, 1]
    administrator.post(f"/users/{clerk.pk}/unlock/")
    assert not any("Locked out" in administrator.get(page).text for page in pages)
    assert is_inside(sign_in("clerk")[0])


def test_once_enrolled_the_password_alone_opens_nothing(key, sign_in):
    client, answer = sign_in("clerk")
    assert answer.url == "/login/code/" and not is_inside(client)
    assert client.get("/api/v1/account/").status_code == 401
    code = code_for(key, 1)
    assert client.post("/login/code/", {"code": code}).url == "/desk/" and is_inside(client)
    again, _ = sign_in("clerk")
    again.post("/login/code/", {"code": code})
    assert not is_inside(again)


def test_wrong_codes_lock_the_account_too(key, sign_in):
    for _ in range(5):
        client, _ = sign_in("clerk")
        answer = client.post("/login/code/", {"code": "no"})
    assert answer.status_code == 429
    assert client.post("/login/code/", {"code": code_for(key, 1)}).status_code == 429 and not is_inside(client)


def test_an_administrator_resets_a_lost_authenticator(cast, clerk, key, sign_in, client_of):
    assert client_of(cast.buyer).post(f"/api/v1/users/{clerk.pk}/reset-two-step/").status_code == 404
    assert client_of(cast.agent).post(f"/api/v1/users/{clerk.pk}/reset-two-step/").status_code == 204
    assert is_inside(sign_in("clerk")[0])
    assert "turned off" in clerk.notices.get().text["en"]


def test_turning_the_second_step_off_takes_the_password(clerk, key, sign_in, client_of):
    client_of(clerk).post("/account/two-step/off/", {"password": "wrong"})
    assert not is_inside(sign_in("clerk")[0])
    client_of(clerk).post("/account/two-step/off/", {"password": "demo"})
    assert is_inside(sign_in("clerk")[0])


def test_a_forgotten_password_is_reset_by_a_link_that_works_once(clerk, mail, client_of, sign_in):
    session, stranger = client_of(clerk), client_of(None)
    answers = [stranger.post("/password/forgotten/", {"who": who}) for who in ("CLERK@example.org", "clerk", "nobody")]
    assert {(answer.status_code, answer.url) for answer in answers} == {(302, "/login/")}
    run_waiting()
    (message,) = mail
    assert (message.to, message.subject) == (["clerk@example.org"], "Istmo: choose your password")
    link = re.search(r"http\S+", message.body)[0]
    assert "too short" in stranger.post(link, {"new_password1": "short", "new_password2": "short"}).text
    assert "has expired" in stranger.post(link.replace("clerk", "eor"), NEW).text
    assert stranger.post(link, NEW).status_code == 302 and not is_inside(stranger)
    assert "already used" in stranger.get(link).text
    assert is_inside(sign_in("clerk", NEW["new_password1"])[0]) and not is_inside(session)


def test_with_no_mail_the_page_says_whom_to_ask(client_of):
    assert "Ask your organisation" in client_of(None).get("/password/forgotten/").text


def test_changing_the_password_ends_the_other_sessions(clerk, client_of):
    here, elsewhere = client_of(clerk), client_of(clerk)
    assert "The password is wrong" in here.post("/account/password/", NEW | {"password": "wrong"}).text
    here.post("/account/password/", NEW | {"password": "demo"})
    assert is_inside(here) and not is_inside(elsewhere)


def test_the_demos_accounts_work_only_in_the_demo(cast, settings, sign_in):
    User.objects.update(is_demo=True)
    settings.DEMO = True
    client, _ = sign_in("eor")
    assert is_inside(client) and "comprador" in client.get("/login/").text
    settings.DEMO = False
    assert not is_inside(client) and not is_inside(sign_in("eor")[0])
    assert "comprador" not in client.get("/login/").text
    settings.PRODUCTION = True
    assert "accounts.E001" in [found.id for found in run_checks(tags=["database"], databases=["default"])]
