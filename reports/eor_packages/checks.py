"""Taking in a package and its reports, and the job that checks them."""

import hashlib
import json
from collections.abc import Sequence

from portal.accounts.models import User
from portal.jobs.files import store
from portal.jobs.models import Job, StoredFile
from portal.jobs.queue import enqueue
from portal.progress import Progress
from portal.tables import bounds
from portal.tables.decode import content_of
from portal.tables.write import to_csv
from portal.text import Text
from portal.web.locks import exclusively
from reports.eor_packages.calc.check import Given, check_package
from reports.eor_packages.calc.tables import COMPARISON
from reports.eor_packages.models import Check

_TITLE = Text("Check of {name}", "Verificación de {name}")


def start(
    user: User, package: Given, agent: str = "", reports: Sequence[Given] = (), rights: Given | None = None
) -> Check:
    """Keep a package with its reports, and queue their check.

    The same files sent again give the same check, unless that one failed.
    """
    content_of(*package, bounds.PACKAGE_BYTES)
    for table in filter(None, (*reports, rights)):
        content_of(*table, bounds.FORM_BYTES)
    sent = [file and (hashlib.sha256(file.content).hexdigest(), file.name) for file in (package, rights, *reports)]
    digest = hashlib.sha256(json.dumps([agent, sent]).encode()).hexdigest()
    with exclusively(f"package checks of {user.organisation_id}"):
        if earlier := Check.objects.visible_to(user).filter(digest=digest).exclude(job__state=Job.State.FAILED).first():
            return earlier
        check = Check.objects.create(
            user=user, agent=agent, digest=digest, package=store(*package), rights=store(*rights) if rights else None
        )
        check.reports.set([store(*report) for report in reports])
        title = _TITLE.format(name=package.name)
        check.job = enqueue(f"{__name__}.run", title=title, user=user, next_url=check.get_absolute_url(), pk=check.pk)
        check.save(update_fields=["job"])
    return check


def run(progress: Progress, pk: int) -> None:
    check = Check.objects.get(pk=pk)
    reports, rights = [_given(file) for file in check.reports.order_by("pk")], check.rights
    found = check_package(_given(check.package), check.agent, reports, _given(rights) if rights else None, progress)
    Check.objects.filter(pk=pk, comparison=None).update(
        date=found.date,
        agent=found.agent,
        compared=found.compared,
        differences=found.differences,
        totals=found.totals(),
        warnings=[warning.as_json() for warning in found.warnings[: bounds.PROBLEMS]],
        comparison=store(to_csv(COMPARISON, found.comparison), "comparison.csv"),
    )


def _given(file: StoredFile) -> Given:
    return Given(file.read(), file.name)
