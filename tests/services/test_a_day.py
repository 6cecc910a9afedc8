"""Production as it is deployed: nginx, gunicorn, Celery's worker and beat, Redis and PostgreSQL."""

import hashlib
import json
import re
from datetime import timedelta

import pytest

from auctions.predispatch.calc.tables import PRICES
from portal import clock
from portal.accounts.models import AuditEntry
from portal.days.models import MarketDay, Run
from portal.notices.models import Notice
from portal.sample import AGENTS
from portal.submissions import samples
from settlement.daily.solutions import solved_run
from tests.services.faults import assert_posted_once
from tests.services.stack import wait_for

pytestmark = pytest.mark.services


def logged(*processes):
    return [json.loads(line) for process in processes for line in process.log.splitlines() if line.startswith("{")]


def test_a_day_goes_from_uploads_to_the_ledger(stack, market, case):
    day, eor = case.date, stack.client(market.eor)
    MarketDay.objects.create(date=day, closes_at=clock.now() + timedelta(minutes=50))
    stack.beat.start()
    wait_for(Notice.objects.filter(user=market.osom, key__startswith=f"gate:{day}").exists, "beat's reminder")

    eor.upload(day, "limits", samples.operator_files(case, "")["limits"]).raise_for_status()
    for area, user in market.operators.items():
        agents, operator = [agent.code for agent in AGENTS if agent.area == area], stack.client(user)
        bids = {"offers": samples.offers_file(case, agents), "declarations": samples.declaration_file(case, agents)}
        for kind, content in (samples.operator_files(case, area) | bids).items():
            receipt = operator.upload(day, kind, content).raise_for_status().json()
            assert receipt["sha256"] == hashlib.sha256(content).hexdigest()

    run = eor.outcome(eor.close_and_run(day))
    assert run["state"] == "solved"
    assert operator.upload(day, "offers", bids["offers"]).status_code == 409
    assert eor.publish(run).json()["version"] == 1
    assert_posted_once(day)
    direct = solved_run(case, market.eor).table(PRICES)
    assert Run.objects.get(pk=run["id"]).table(PRICES).equals(direct)
    passed = AuditEntry.objects.filter(action="day.gate_passed", description__en__icontains=f"{day:%d/%m/%Y}")
    wait_for(passed.exists, "beat to announce the gate")

    # One id leads from the request to the worker's lines.
    (queued,) = (line for line in logged(stack.web) if line.get("job") == str(run["job"]))
    traced = [line["message"] for line in logged(stack.web, stack.worker) if line.get("request") == queued["request"]]
    assert any(message.startswith(f"POST /api/v1/days/{day}/runs/ 202") for message in traced)
    assert "settlement.daily.jobs.clear finished" in traced


def test_pages_come_over_https_with_a_policy_and_their_styles(stack):
    stranger = stack.client()
    page = stranger.get(f"{stack.url}/login/?token=hidden")
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "Secure" in page.headers["Set-Cookie"]
    assert (page.headers["X-Request-ID"], "/login/") in [(a.get("request"), a.get("path")) for a in logged(stack.web)]
    assert "hidden" not in stack.web.log
    assert stranger.get(stack.url + re.search(r'href="(/static/[^"]+\.css)', page.text)[1]).status_code == 200
    assert stranger.get(f"{stack.plain_url}/login/").headers["Location"] == "https://127.0.0.1/login/"
    assert page.headers["X-Request-ID"] in [line["request"] for line in stack.access_log]
    assert "hidden" not in str(stack.access_log) + stack.proxy.log

    # A form passes the check of its origin, which needs the right scheme, name and port.
    form = {"csrfmiddlewaretoken": stranger.cookies["csrftoken"], "username": "", "password": ""}
    assert stranger.post(f"{stack.url}/login/", data=form, headers={"Origin": stack.url}).status_code == 200
