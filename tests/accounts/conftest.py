import pytest
from django.test import Client

from portal.accounts.models import User


@pytest.fixture
def clerk(cast):
    """A user of the selling agent who is not an administrator."""
    user = User(username="clerk", email="clerk@example.org", organisation=cast.agent.organisation, language="en")
    user.set_password("demo")
    user.save()
    return user


@pytest.fixture
def mail(settings, mailoutbox):
    settings.EMAIL_ENABLED = True
    return mailoutbox


@pytest.fixture
def sign_in(client_of):
    """`sign_in(username)` types a password in a new browser, and returns that browser with the answer."""

    def attempt(username, password="demo", **headers):
        client = client_of(None)
        return client, client.post("/login/", {"username": username, "password": password}, **headers)

    return attempt


def is_inside(client: Client):
    return client.get("/account/").status_code == 200
