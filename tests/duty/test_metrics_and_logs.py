import json
import logging
import math
import re

import pytest
from django.db import OperationalError
from prometheus_client.parser import text_string_to_metric_families

from portal import logs
from portal.days.models import MarketDay, Run
from portal.duty import periodic, vitals
from portal.duty.extensions import extend
from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.jobs.runner import run_waiting
from portal.text import Text
from tests.catalogs import ROOT
from tests.duty.test_remedies import moment
from tests.submissions.situations import DAY, at

TOKEN = "a-token-for-the-monitor-0123456789"


def scrape(client):
    answer = client.get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"})
    samples = (sample for family in text_string_to_metric_families(answer.text) for sample in family.samples)
    return {" ".join([sample.name.removeprefix("istmo_"), *sample.labels.values()]): sample.value for sample in samples}


def test_metrics_are_closed_to_strangers_and_outlive_the_database(db, client, settings, monkeypatch):
    for settings.METRICS_TOKEN in ("", TOKEN):
        for header in ("", "Bearer", "Bearer ", "Bearer wrong", "Bearer ñ", TOKEN):
            answer = client.get("/metrics", headers={"Authorization": header})
            assert answer.status_code == 401 and "istmo_" not in answer.text
    assert scrape(client)["database_up"] == 1

    def refuse():
        raise OperationalError

    monkeypatch.setattr(vitals, "longest_job_wait", refuse)
    figures = scrape(client)
    assert figures["database_up"] == 0 and "worker_silence_seconds" not in figures


def test_the_metrics_follow_a_day_from_its_gate_to_its_publication(cast, client, settings):
    settings.METRICS_TOKEN, unrun, unpublished = (
        TOKEN,
        f"day_without_run_seconds {DAY}",
        f"day_unpublished_seconds {DAY}",
    )
    figures = scrape(client)
    assert figures["next_gate_seconds"] == 2.5 * 3600 and not {unrun, unpublished} & set(figures)
    assert figures["worker_silence_seconds"] == figures["backup_age_seconds"] == math.inf
    periodic.tick()
    with at(11, 50):
        figures = scrape(client)
        assert figures[unrun] == figures[unpublished] == 1200 and figures["worker_silence_seconds"] < 60
        run = Run.objects.create(date=DAY, job=enqueue("x", title=Text("", ""), user=None))
    with at(12):
        figures = scrape(client)
        assert unrun not in figures and (figures["job_wait_seconds"], figures["jobs queued"]) == (600, 1)
        Job.objects.update(state="failed")
        assert scrape(client)[unrun] == 1800
        Run.objects.filter(pk=run.pk).update(state="solved")
        extend(DAY, moment(13), "An outage", cast.eor)
        assert unpublished not in scrape(client) and MarketDay.of(DAY).is_open
    with at(13, 1):
        assert scrape(client)[unrun] == 60  # The solved run is from before this gate.
        Run.objects.filter(pk=run.pk).update(state="published", version=1, is_current=True)
        assert not {unrun, unpublished} & set(scrape(client))

    given = {f"istmo_{name.split()[0]}" for name in (*figures, unrun, "broker_up")}
    assert set(re.findall(r"istmo_\w+", (ROOT / "docker/alerts.yml").read_text("utf-8"))) <= given
    assert set(re.findall(r"istmo_\w+", (ROOT / "docs/monitoring.md").read_text("utf-8"))) >= given


@pytest.fixture
def lines(caplog):
    """What has been logged, as production writes it."""
    caplog.set_level(logging.INFO)
    formatter, trace = caplog.handler.formatter, logs.TraceFilter()
    caplog.handler.setFormatter(logs.JsonLines(["the-secret-key"]))
    caplog.handler.addFilter(trace)
    yield lambda: list(map(json.loads, caplog.text.splitlines()))
    caplog.handler.setFormatter(formatter)
    caplog.handler.removeFilter(trace)


def queue_another(progress, **arguments):
    enqueue(f"{__name__}.spill", title=Text("", ""), user=None)


def spill(progress):
    raise ValueError("the-secret-key\nredis://:p@ss@redis/0 Token 0123456789abcdef0123456789 ?token=abc&day=1")


def test_one_id_leads_from_a_request_to_its_jobs_and_no_secret_is_logged(market, client_of, lines, monkeypatch):
    monkeypatch.setattr("settlement.daily.jobs.clear", queue_another)
    with at(12):
        answer = client_of(market.eor).post(f"/api/v1/days/{DAY}/runs/", headers={"X-Request-ID": "from-the-proxy"})
    run_waiting()
    first, second = (str(pk) for pk in Job.objects.order_by("pk").values_list("pk", flat=True))
    assert answer["X-Request-ID"] == "from-the-proxy" and {line["request"] for line in lines()} == {"from-the-proxy"}
    assert {line.get("job") for line in lines()} == {None, first, second}
    assert [(line["method"], line["status"]) for line in lines() if "path" in line] == [("POST", 202)]
    (failure,) = (line["exception"] for line in lines() if "exception" in line)
    assert failure.endswith("ValueError: [hidden]\nredis://:[hidden]@redis/0 Token [hidden] ?token=[hidden]&day=1")


@pytest.mark.parametrize("offered", ["", "short", "x" * 65, "12345678 job=7", '12345678"}', "12345678\n", "ñandú-123"])
def test_an_id_that_could_spoil_a_log_line_is_replaced(client, db, offered):
    assert re.fullmatch(r"[0-9a-f]{12}", client.get("/metrics", headers={"X-Request-ID": offered})["X-Request-ID"])
