"""Runs the jobs that the demo's seeding waits for."""

from portal.jobs import runner
from portal.jobs.models import Job


def run_now() -> None:
    """Run the waiting jobs that a user asked for. The rest, such as indicative CARNs, are left to the server."""
    asked = Job.objects.filter(state=Job.State.QUEUED, user__isnull=False).order_by("pk").values_list("pk", flat=True)
    while number := asked.first():
        runner.run(number)
