"""Requests that are in flight together. A lock on the table holds them until all have arrived."""

import pytest

from portal.days.models import Run
from portal.submissions import current_files, samples
from portal.submissions.models import Submission
from tests.services.faults import assert_posted_once, caught, writes_held

pytestmark = pytest.mark.services


@pytest.fixture
def together(stack, background):
    def send(model, *requests):
        with writes_held(stack, model):
            answers = [background(request) for request in requests]
            caught(len(requests))
        return [answer.result() for answer in answers]

    return send


def test_of_two_simultaneous_uploads_the_later_counts_and_a_retry_is_stored_once(stack, market, case, together):
    agent, whole = stack.client(market.agent), samples.offers_file(case, ["1GDEMO01"])
    shorter = b"".join(whole.splitlines(keepends=True)[:2])
    first, retry, second = together(
        Submission,
        lambda: agent.upload(case.date, "offers", whole, key="a"),
        lambda: agent.upload(case.date, "offers", whole, key="a"),
        lambda: agent.upload(case.date, "offers", shorter, key="b"),
    )
    assert [answer.status_code for answer in (first, retry, second)] == [201] * 3
    assert first.json() == retry.json()
    assert Submission.objects.count() == 2
    later = max(first.json(), second.json(), key=lambda receipt: receipt["received_at"])
    (counted,) = current_files.last_files(case.date, "offers")
    assert (counted.pk, len(counted.frame())) == (later["id"], later["rows"])


def test_simultaneous_starts_and_publishes_leave_one_version(stack, market, offered, together):
    eor = stack.client(market.eor)
    eor.post(f"days/{offered}/close/")
    starts = together(Run, *[lambda: eor.post(f"days/{offered}/runs/", json={})] * 2)
    assert starts[0].json()["id"] == starts[1].json()["id"]
    one, other = eor.outcome(starts[0].json()), eor.outcome(eor.close_and_run(offered))
    answers = together(Run, *[lambda: eor.publish(one), lambda: eor.publish(other)] * 2)
    assert [answer.status_code for answer in answers] in ([200, 409] * 2, [409, 200] * 2)
    assert_posted_once(offered)
