"""After each fault, nothing acknowledged is lost, nothing is posted twice, and the job ends or fails visibly."""

from dataclasses import replace
from datetime import timedelta

import pytest

from portal import clock
from portal.days.models import Run
from portal.jobs.models import Job, StoredFile
from portal.jobs.queue import enqueue, wake
from portal.jobs.schedule import sweep
from portal.submissions import samples
from portal.submissions.models import Submission
from portal.text import Text
from portal.web.cache import ForgivingCache
from settlement.ledger.models import Line, Posting
from tests.services.faults import assert_posted_once, caught, drop_connections, storage_away, writes_held
from tests.services.stack import wait_for

pytestmark = pytest.mark.services


@pytest.fixture
def eor(stack, market):
    return stack.client(market.eor)


@pytest.fixture
def upload(stack, market, case):
    """Sends one agent's offers, always with the same Idempotency-Key."""
    buyer, content = stack.client(market.buyer), samples.offers_file(case, ["2DDEMO01"])
    return lambda: buyer.upload(case.date, "offers", content, key="same")


def test_a_worker_killed_in_a_solve_and_then_in_a_posting(stack, eor, offered):
    # The lock only makes sure that the job cannot end before the kill, which comes as soon as the solve begins.
    with writes_held(stack, StoredFile):
        run = eor.close_and_run(offered)
        wait_for(lambda: any(stack.scratch.glob("istmo-*/case")), "the solve")
        stack.worker.kill()
    assert eor.get(f"runs/{run['id']}/").json()["state"] == "solving"
    stack.worker.start()
    assert eor.outcome(run, meanwhile=sweep)["state"] == "solved"
    assert Job.objects.get(pk=run["job"]).attempts >= 2

    with writes_held(stack, Line):
        job = enqueue("tests.services.faults.publish_job", title=Text("", ""), user=None, run_id=run["id"])
        caught()
        stack.worker.kill()
    assert not Posting.objects.exists() and not Run.objects.published().exists()
    stack.worker.start()
    assert eor.outcome(run | {"job": job.pk}, meanwhile=sweep)["state"] == "published"
    assert_posted_once(offered)


def test_a_web_server_killed_in_a_posting_and_an_upload(stack, market, case, eor, offered, background):
    run, next_day = eor.outcome(eor.close_and_run(offered)), offered + timedelta(days=1)
    buyer, content = stack.client(market.buyer), samples.offers_file(replace(case, date=next_day), ["2DDEMO01"])
    with writes_held(stack, Line), writes_held(stack, Submission):
        posting, upload = background(eor.publish, run), background(buyer.upload, next_day, "offers", content)
        caught(2)
        held_at = clock.now()
        stack.web2.start()
        assert stack.is_healthy("web2")
        stack.web.kill()
    stack.web, stack.web2 = stack.web2, stack.web

    # The proxy gave the upload to the other server, with its first time. It did not repeat the posting.
    given, receipt = upload.result().json(), Submission.objects.get(day=next_day)
    assert given["id"] == receipt.pk and receipt.state == "accepted"
    assert receipt.received_at < held_at and receipt.retry_key
    assert (posting.result().status_code, posting.result().json()["error"]["code"]) == (502, "unavailable")
    assert not Posting.objects.exists() and not Run.objects.published().exists()
    assert eor.publish(run).json()["version"] == 1
    assert_posted_once(offered)


def test_a_task_delivered_again_during_and_after_its_job(stack, eor, offered):
    second = stack.another_worker().start()
    with writes_held(stack, StoredFile):
        run = eor.close_and_run(offered)
        caught()
        wake(run["job"])
        ignored = f'"job": "{run["job"]}", "message": "The message is ignored'
        wait_for(lambda: ignored in stack.worker.log + second.log, "the second delivery")
    eor.publish(eor.outcome(run)).raise_for_status()
    wake(run["job"])
    wait_for(lambda: (stack.worker.log + second.log).count(ignored) == 2, "the third delivery")
    second.kill()
    assert Job.objects.get(pk=run["job"]).attempts == 1
    assert_posted_once(offered)


def test_redis_stopped_during_an_upload_and_a_run(stack, eor, offered, upload, background):
    stack.beat.start()
    with writes_held(stack, Submission):
        answer = background(upload)
        caught()
        stack.redis.kill()
    assert answer.result().status_code == upload().status_code == 201
    cache = ForgivingCache(stack.environment["REDIS_URL"], {})
    assert cache.get_or_set("kept", lambda: 7) == 7 and cache.add("turn", True)

    # Started with Redis down, a run waits. Redis comes back empty, and beat's sweep finds the job.
    with writes_held(stack, StoredFile):
        run = eor.close_and_run(offered)
        assert eor.get(f"jobs/{run['job']}/").json()["state"] == "queued"
        stack.redis.start()
        caught()
        stack.redis.kill()
    # Under way, it needs no Redis to end.
    eor.publish(eor.outcome(run)).raise_for_status()
    assert answer.result().json()["id"] in Run.objects.get().sources["submissions"]
    assert_posted_once(offered)
    stack.worker.kill()


def test_the_database_connection_dropped_in_an_upload_a_run_and_a_posting(stack, eor, offered, upload, background):
    def cut_off(model, *request):
        with writes_held(stack, model):
            answer = background(*request)
            caught()
            drop_connections()
        return answer.result()

    refused = cut_off(Submission, upload)
    assert (refused.status_code, refused.json()["error"]["code"]) == (503, "unavailable")
    assert upload().status_code == 201
    assert Submission.objects.filter(organisation__code="2DDEMO01").count() == 1

    with writes_held(stack, StoredFile):
        run = eor.close_and_run(offered)
        caught()
        drop_connections()
    assert eor.outcome(run, meanwhile=sweep)["state"] == "solved"

    assert cut_off(Line, eor.publish, run).status_code == 503
    assert not Posting.objects.exists()
    assert eor.publish(run).json()["version"] == 1
    assert_posted_once(offered)


def test_the_storage_away_in_an_upload_and_a_run(stack, eor, offered, upload):
    with storage_away(stack):
        refused = upload()
    assert refused.status_code == 503 and "it was not received" in refused.json()["error"]["message"]
    assert not Submission.objects.filter(organisation__code="2DDEMO01").exists()
    assert upload().status_code == 201

    with storage_away(stack):
        failed = eor.outcome(eor.close_and_run(offered))
    assert failed["state"] == "failed" and "check the disk" in failed["problems"][0]["remedy"]
    assert eor.publish(failed).status_code == 409
    eor.publish(eor.outcome(eor.close_and_run(offered))).raise_for_status()
    assert_posted_once(offered)
