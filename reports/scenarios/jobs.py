"""Starts scenarios, and clears their days as background jobs. Nothing here posts, publishes or sends a signal."""

import hashlib
from collections.abc import Iterable
from typing import Any

import pandas as pd
from django.core.files.storage import default_storage
from django.db import transaction

from portal.accounts.audit import audit
from portal.accounts.models import Organisation, Role, User
from portal.archives import zipped
from portal.days import embargo
from portal.days.models import Run
from portal.jobs.files import store
from portal.jobs.models import Job, StoredFile
from portal.jobs.queue import enqueue
from portal.notices.delivery import notify
from portal.old_paths import paths_of
from portal.problems import Refused, refuse_if_any
from portal.progress import Progress, share_of
from portal.rulesets import RULE_SETS
from portal.tables.day import DECLARATIONS, LINES
from portal.tables.folder import day_case_files
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.locks import exclusively
from portal.web.schemas import records
from reports.scenarios import exemptions
from reports.scenarios.calc import comparison
from reports.scenarios.calc.variation import LINE_CHANGES, Variation, rerun
from reports.scenarios.models import Effect, Scenario, ScenarioDay
from settlement.carn.calc.tables import CARN
from settlement.daily.calc.run import DayResults
from settlement.ledger.calc.entries import Holder
from settlement.ledger.posting import agent_areas

LONGEST_RANGE, LONGEST_TRIAL = 62, 366
MOST_CHANGES = 24
MOST_RUNNING, MOST_KEPT = 3, 50
"""The most scenarios that one organisation may have under way, and may keep."""
MOST_QUEUED = 4
"""The most days of all scenarios in the job queue at once, and so the most that an official run waits behind."""

_LOCK, _HANDLER = "scenarios", f"{__name__}.clear"

_RANGE = Text("A range has from 1 to {days} days.", "Un intervalo tiene de 1 a {days} días.")
_ONLY_EOR = Text("Only EOR opens a trial period.", "Solo el EOR abre un periodo de prueba.")
_NO_CHANGE = Text(
    "Change something: the rule set, the rights, the exempt share, a limit or a line.",
    "Cambie algo: el conjunto de reglas, los derechos, la parte eximida, un límite o una línea.",
)
_NO_DAYS = Text("No day of that range is published.", "Ningún día de ese intervalo está publicado.")
_NO_CARN = Text(
    "None of those days has a CARN, so there is no exempt share. Choose the rule set crie-112-2018, or earlier days.",
    "Ninguno de esos días tiene CARN, así que no hay parte eximida. Elija las reglas crie-112-2018 o días anteriores.",
)
_BUSY = Text(
    "Your organisation has {count} scenarios under way. Wait for one, or delete it.",
    "Su organización tiene {count} escenarios en curso. Espere a que termine uno o elimínelo.",
)
_FULL = Text(
    "Your organisation keeps {count} scenarios. Delete one first.",
    "Su organización conserva {count} escenarios. Elimine uno antes.",
)
_TITLE = Text("What if: {day:%d/%m/%Y}, scenario {number}", "Qué pasaría: {day:%d/%m/%Y}, escenario {number}")
_OPENED = Text(
    "The trial period «{name}» runs from {first:%d/%m/%Y} to {last:%d/%m/%Y}, with no commercial effect.",
    "El periodo de prueba «{name}» va del {first:%d/%m/%Y} al {last:%d/%m/%Y}, sin efectos comerciales.",
)
_DELETED = Text("The trial period «{name}» was deleted.", "Se eliminó el periodo de prueba «{name}».")


def start(*, user: User, **terms: Any) -> Scenario:
    """Create a scenario and start clearing its days.

    `terms` are the fields of a `Scenario`. Each published day of the range is taken in its current version.
    """
    scenario = Scenario(created_by=user, **terms)
    longest = LONGEST_TRIAL if scenario.is_trial else LONGEST_RANGE
    if scenario.is_trial and user.role != Role.EOR:
        raise Refused(_ONLY_EOR)
    if not 0 <= (scenario.last - scenario.first).days < longest:
        raise Refused(_RANGE.format(days=longest))
    if not scenario.variation:
        raise Refused(_NO_CHANGE)
    published = Run.objects.current().filter(date__range=(scenario.first, scenario.last)).order_by("date")
    # Limits moved at will would trace out the offers, step by step.
    if withheld := published.filter(date__gte=embargo.first_withheld(user)).first():
        raise Refused(embargo.reason(withheld.date, user) or _NO_DAYS)
    _check(scenario.variation, published.last() or Run.objects.current().first())
    with exclusively(_LOCK):
        _require_room(user)
        if not (runs := list(published)) and not scenario.is_trial:
            raise Refused(_NO_DAYS)
        has_carn = [RULE_SETS[scenario.rules or run.rules].carn for run in runs]
        if scenario.exempt_share_as_printed and has_carn and not any(has_carn):
            raise Refused(_NO_CARN)
        scenario.save()
        ScenarioDay.objects.bulk_create(
            ScenarioDay(scenario=scenario, date=run.date, run=run, turn=turn) for turn, run in enumerate(runs)
        )
        if scenario.is_trial:
            news = _OPENED.format(name=scenario.name, first=scenario.first, last=scenario.last)
            audit(user, "trial.opened", news)
            notify(
                Organisation.objects.exclude(role=Role.EOR), f"trial:{scenario.pk}", news, scenario.get_absolute_url()
            )
        _fill_queue()
    return Scenario.objects.counted().get(pk=scenario.pk)


def _check(variation: Variation, run: Run | None) -> None:
    """Refuse changes that do not fit one day's network. Another day that lacks a changed line fails alone, later."""
    if run:
        refuse_if_any(variation.problems(run.table(LINES, "admitted"), f"{run.date:%d/%m/%Y}"))
    else:
        refuse_if_any(variation.problems(LINE_CHANGES.frame(variation.lines), ""))


def _require_room(user: User) -> None:
    own = Scenario.objects.owned_by(user)
    if own.count() >= MOST_KEPT:
        raise Refused(_FULL.format(count=MOST_KEPT))
    if own.filter(pk__in=ScenarioDay.objects.unfinished().values("scenario")).count() >= MOST_RUNNING:
        raise Refused(_BUSY.format(count=MOST_RUNNING))


def on_run_published(sender: Any, run: Run, **others: Any) -> None:
    """Add a newly published day to the trial periods that cover it, in place of its earlier version."""
    with exclusively(_LOCK):
        for trial in Scenario.objects.filter(is_trial=True, first__lte=run.date, last__gte=run.date):
            _discard(trial.days.filter(date=run.date))
            trial.days.create(date=run.date, run=run)
        _fill_queue()


def delete(scenario: Scenario, user: User) -> None:
    """Delete a scenario and its results. Its days that are still waiting are never cleared."""
    with exclusively(_LOCK):
        _discard(scenario.days.all())
        if scenario.is_trial:
            audit(user, "trial.deleted", _DELETED.format(name=scenario.name))
        scenario.delete()


def _discard(days: Any) -> None:
    """Delete scenario days with their result files.

    Each archive names its day, so no other record can share the stored file.
    """
    paths = dict(days.exclude(results=None).values_list("results", "results__path"))
    days.delete()
    StoredFile.objects.filter(pk__in=paths).delete()

    def free_the_disk() -> None:
        for path in paths.values():
            default_storage.delete(path)

    transaction.on_commit(free_the_disk, robust=True)


def _fill_queue() -> None:
    """Queue waiting days, up to `MOST_QUEUED`.

    Each job calls this as it starts, so every free worker finds a day, and the queue stays short.
    """
    room = MOST_QUEUED - Job.objects.filter(handler__in=paths_of(_HANDLER), state=Job.State.QUEUED).count()
    waiting = ScenarioDay.objects.filter(job=None).select_related("scenario__created_by").order_by("turn", "pk")
    for day in waiting[: max(room, 0)]:
        title = _TITLE.format(day=day.date, number=day.scenario_id)
        user, page = day.scenario.created_by, day.get_absolute_url()
        day.job = enqueue(_HANDLER, title=title, user=user, next_url=page, day_id=day.pk)
        day.save(update_fields=["job"])


def clear(progress: Progress, day_id: int) -> None:
    """A scenario day's job: clear and settle the changed case, and store it with its effect on each account."""
    with exclusively(_LOCK):
        _fill_queue()
    waiting = ScenarioDay.objects.filter(pk=day_id, results=None)
    if not (day := waiting.select_related("run", "scenario").first()):
        return
    progress(0, Text("Reading the case", "Leyendo el caso"))
    if day.scenario.exempt_share_as_printed:
        day.exemptions = exemptions.granted_on(day.date)
    case = day.case()
    results = rerun(case, day.run.table(DECLARATIONS, "case"), share_of(progress, 0.1, 0.8))
    progress(0.85, Text("Comparing the results", "Comparando los resultados"))
    tables = {schema.name: frame for schema, frame in results.tables()}

    def official(schema: Schema) -> pd.DataFrame:
        exempted = schema is CARN and day.exemptions
        return exemptions.exempted_carn(day.run, day.exemptions) if exempted else day.run.table(schema)

    sides: tuple[comparison.Tables, ...] = (official, lambda schema: tables[schema.name])
    areas = case.nodes.set_index("node")["area"]
    before, after = (comparison.measures(side, areas) for side in sides)
    effects, archive = records(comparison.effects(*sides)), _archive(day, results, day_case_files(case))
    with exclusively(_LOCK):
        if waiting.exists():
            stored = store(archive, f"scenario-{day.scenario_id}-{day.date}.zip")
            waiting.update(results=stored, before=before, after=after, exemptions=day.exemptions)
            Effect.objects.bulk_create(_placed(day, effects))


def _archive(day: ScenarioDay, results: DayResults, inputs: dict[str, bytes]) -> bytes:
    files = results.files({name: hashlib.sha256(content).hexdigest() for name, content in inputs.items()})
    note = f"Scenario {day.scenario_id}, day {day.pk}: {day.date} version {day.run.version}. No commercial effect.\n"
    return zipped(files | {"SCENARIO.txt": note.encode()})


def _placed(day: ScenarioDay, rows: Iterable[dict[str, Any]]) -> list[Effect]:
    areas = agent_areas()
    return [
        Effect(day=day, area=areas.get(row["code"], "") if row["kind"] == Holder.AGENT else row["code"], **row)
        for row in rows
    ]
