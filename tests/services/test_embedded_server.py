"""`istmo serve`, on SQLite and with its worker inside it."""

import os

from portal.jobs.models import Job
from portal.submissions.models import Submission
from tests.services.faults import assert_posted_once
from tests.services.stack import wait_for


def test_a_job_outlives_a_restart_of_the_server(standalone, market, offered):
    eor = standalone.client(market.eor)
    # A pipe in the place of one of its inputs holds the job halfway.
    table = Submission.objects.first().table
    path, content = standalone.data / "files" / table.path, table.read()
    path.unlink()
    os.mkfifo(path)
    standalone.embedded.start()
    run = eor.close_and_run(offered)
    wait_for(Job.objects.filter(pk=run["job"], state="running").exists, "the job")
    standalone.embedded.kill()
    path.unlink()
    path.write_bytes(content)

    standalone.embedded.start()
    eor.publish(eor.outcome(run)).raise_for_status()
    assert Job.objects.get(pk=run["job"]).attempts >= 2
    assert_posted_once(offered)
