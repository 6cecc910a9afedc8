"""Starts a day's run as a background job."""

from collections.abc import Collection
from datetime import date

from django.db import transaction

from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import MarketDay, Run
from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.market import PERIODS, each_day
from portal.problems import Refused
from portal.progress import Progress, share_of
from portal.registry.models import Node
from portal.submissions.calc.assembly import redispatched
from portal.submissions.cases import Inputs
from portal.text import Text
from portal.web.locks import exclusively
from settlement.daily.solutions import solve

LONGEST_RANGE = 62

STILL_OPEN = Text(
    "The gate for {day:%d/%m/%Y} is open. Close it first.",
    "La recepción del {day:%d/%m/%Y} está abierta. Ciérrela antes.",
)
_NEEDS_REASON = Text(
    "{day:%d/%m/%Y} is already published, so this is a redispatch. Give its reason.",
    "El {day:%d/%m/%Y} ya está publicado, por lo que esto es un redespacho. Indique su motivo.",
)
_NOT_PUBLISHED = Text(
    "Only a published day can be run for some of its periods.", "Solo un día publicado puede ejecutarse por periodos."
)
_NO_NETWORK = Text(
    "No node is valid on {day:%d/%m/%Y}. Load the network under Registries, valid from that day or earlier.",
    "Ningún nodo está vigente el {day:%d/%m/%Y}. Cargue la red en Registros, con vigencia desde ese día o antes.",
)
_STARTED = Text("Run started: {title}", "Corrida iniciada: {title}")
_BUSY = Text("Another run of this day is under way. Wait for it.", "Hay otra corrida de este día en curso. Espérela.")
_RANGE = Text("A range has from 1 to {days} days.", "Un intervalo tiene de 1 a {days} días.")
_NONE_READY = Text(
    "No day of the range is closed and unpublished.", "Ningún día del intervalo está cerrado y sin publicar."
)
_TITLE = Text("Predispatch of {day:%d/%m/%Y}", "Predespacho del {day:%d/%m/%Y}")
_REDISPATCH = Text("Redispatch of {day:%d/%m/%Y}", "Redespacho del {day:%d/%m/%Y}")


def start_run(day: date, user: User | None, reason: str = "", periods: Collection[int] = ()) -> Run:
    """Queue a closed day's predispatch or, if it is published, its redispatch.

    A redispatch needs a reason, and may be of some `periods` only. Asking again for a run that is under way gives that
    run. With no user, the portal started it at the gate.
    """
    wanted = [] if set(periods) == set(PERIODS) else sorted(set(periods))
    with exclusively(f"day:{day}"):
        if MarketDay.stored(day).is_open:
            raise Refused(STILL_OPEN.format(day=day))
        previous = Run.objects.current().filter(date=day).first()
        if previous and not reason.strip():
            raise Refused(_NEEDS_REASON.format(day=day))
        if wanted and not previous:
            raise Refused(_NOT_PUBLISHED)
        if not wanted and not Node.objects.on(day).exists():
            raise Refused(_NO_NETWORK.format(day=day))
        under_way = {"state": Run.State.SOLVING, "job__state__in": [Job.State.QUEUED, Job.State.RUNNING]}
        if active := Run.objects.filter(date=day, **under_way).first():
            if (active.reason, active.periods) != (reason, wanted):
                raise Refused(_BUSY)
            return active
        run = Run.objects.create(date=day, created_by=user, previous=previous, reason=reason, periods=wanted)
        title = (_REDISPATCH if previous else _TITLE).format(day=day)
        run.job = enqueue(f"{__name__}.clear", title=title, user=user, next_url=run.get_absolute_url(), run_id=run.pk)
        run.save(update_fields=["job"])
        audit(user, "run.started", _STARTED.format(title=title))
    return run


def start_range(first: date, last: date, user: User) -> list[Run]:
    """Start a run of each closed day that is not yet published: a job for each, so that the workers share them."""
    if not 0 <= (last - first).days < LONGEST_RANGE:
        raise Refused(_RANGE.format(days=LONGEST_RANGE))
    published = set(Run.objects.current().filter(date__range=(first, last)).values_list("date", flat=True))
    days = each_day(first, last)
    with transaction.atomic():
        runs = [start_run(day, user) for day in days if day not in published and not MarketDay.of(day).is_open]
    if not runs:
        raise Refused(_NONE_READY)
    return runs


def clear(progress: Progress, run_id: int) -> None:
    """A run's job: build the day's case from the submissions and registries, then clear and settle it.

    In a redispatch of some periods, the others keep the inputs of the last version.
    """
    run = Run.objects.get(pk=run_id)
    if run.state != Run.State.SOLVING:
        return
    progress(0, Text("Gathering the submissions", "Reuniendo los envíos"))
    inputs = Inputs.of(run.date)
    case, warnings = inputs.case()
    submissions, sums = inputs.submissions, inputs.guarantee_sums
    unmatched = [
        {**{name: pair.terms[name] for name in ("contract", "seller", "buyer")}, "periods": periods}
        for pair in inputs.matches
        if (periods := [period for period in pair.unmatched_periods if period in (run.periods or PERIODS)])
    ]
    if run.periods and (previous := run.previous):
        case = redispatched(previous.case("case"), case, run.periods)
        sums = previous.sources.get("guarantees", {})
        submissions = sorted({*submissions, *previous.sources.get("submissions", ())})
        unmatched += [
            row | {"periods": periods}
            for row in previous.sources.get("unmatched", ())
            if (periods := [period for period in row["periods"] if period not in run.periods])
        ]
    sources = {"digest": inputs.digest, "submissions": submissions, "unmatched": unmatched, "guarantees": sums}
    solve(run, case, sources | {"warnings": [text.as_json() for text in warnings]}, share_of(progress, 0.1, 0.95))
