from unittest import mock

import pytest

from portal.accounts.models import User
from portal.notices import periodic
from portal.notices.delivery import notify
from portal.notices.models import Notice
from portal.text import Text
from tests.submissions.situations import at, morning  # noqa: F401


@pytest.fixture
def tell(cast, settings):
    settings.EMAIL_ENABLED = True
    User.objects.filter(pk=cast.agent.pk).update(email="agent@example.org", language="en")
    return lambda key, url="/desk/": notify([cast.agent.organisation], key, Text(f"About {key}.", key), url)


def test_a_days_notices_of_one_sort_are_one_line_and_one_mail(cast, client_of, tell, mailoutbox):
    for number in range(30):
        tell(f"contract:{number}")
    for number, filing in enumerate(("/inbox/?a", "/inbox/?a", "/inbox/?b")):
        tell(f"event:{number}", filing)
    agent = client_of(cast.agent)
    page = agent.get("/notices/")
    assert [row.record.size for row in page.context["table"].rows] == [1, 2, 30]
    assert '<span class="count">3</span>' in page.text and "And 29 more." in page.text
    latest = Notice.objects.get(key="contract:29")
    assert len(agent.get("/notices/", {"group": latest.group}).context["table"].rows) == 30

    periodic.tick()
    periodic.tick()
    assert [mail.subject for mail in mailoutbox] == [
        "Istmo: About contract:29. (and 29 more)",
        "Istmo: About event:1. (and 1 more)",
        "Istmo: About event:2.",
    ]
    assert all(f"About contract:{number}." in mailoutbox[0].body for number in range(30))
    agent.get(latest.get_absolute_url())
    assert sorted(Notice.objects.unread().values_list("key", flat=True)) == ["event:0", "event:1", "event:2"]


def test_a_trickle_is_gathered_but_what_is_urgent_never_waits(tell, mailoutbox):
    for minute in (0, 5, 10, 16):
        with at(9, minute):
            tell(f"payment:{minute}")
            tell(f"differs:{minute}")
            periodic.tick()
    subjects = [mail.subject.removeprefix("Istmo: About ") for mail in mailoutbox]
    assert [each for each in subjects if "payment" in each] == ["payment:0.", "payment:16. (and 2 more)"]
    assert len(subjects) == 2 + 4


def test_a_mail_that_the_server_did_not_take_is_sent_later(tell, mailoutbox):
    tell("payment:1")
    with (
        mock.patch.object(periodic, "send_mail", side_effect=ConnectionRefusedError),
        pytest.raises(ConnectionRefusedError),
    ):
        periodic.tick()
    periodic.tick()
    assert len(mailoutbox) == 1


def test_a_user_chooses_what_comes_by_mail_except_security(cast, client_of, tell, mailoutbox):
    agent, address = client_of(cast.agent), "/api/v1/notices/mail/"
    assert agent.get("/notices/mail/").text.count(" checked") == len(agent.get(address).json()["available"])
    assert agent.put(address, {"kinds": ["runs"]}, "application/json").status_code == 400
    assert agent.put(address, {"kinds": []}, "application/json").json()["kinds"] == []
    agent.post("/notices/mail/", {"kinds": ["mismatches"]})
    assert agent.get(address).json()["kinds"] == ["mismatches"]
    assert "results" in client_of(cast.buyer).get(address).json()["kinds"]
    for key in ("published:1", "differs:1", "beneficiary:1", "unheard-of:1"):
        tell(key)
    periodic.tick()
    assert [mail.subject for mail in mailoutbox] == ["Istmo: About differs:1.", "Istmo: About beneficiary:1."]
    assert Notice.objects.unread().count() == 4 and not Notice.objects.filter(to_mail=True).exists()
