"""A day's open flags: its doubtful files, and what no one file shows, such as an input that is missing."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property

from portal.accounts.models import User
from portal.market import AREAS, PERIODS, TRANSFER_LIMITS
from portal.problems import Problem
from portal.registry import models as registry
from portal.submissions import current_files
from portal.submissions.calc.plausibility.doubts import listed, spans
from portal.submissions.checks import limits_of
from portal.submissions.file_flags import RECENT
from portal.submissions.models import BIDS, Submission, SubmissionKind
from portal.submissions.retired import left_out
from portal.text import Text

KIND_NAMES: dict[str, Text] = {
    SubmissionKind.DECLARATIONS: Text("declarations", "declaraciones"),
    SubmissionKind.OFFERS: Text("offers", "ofertas"),
    SubmissionKind.NATIONAL: Text("national schedule", "predespacho nacional"),
    SubmissionKind.OUTAGES: Text("outages", "indisponibilidades"),
    SubmissionKind.LIMITS: Text("transfer limits", "límites de transferencia"),
}
_HABIT_DAYS = 2
"""Bidding is voluntary, so an agent is missed only if it bid on every recent day, and on at least this many."""

_DOUBTFUL = Text(
    "{sender} has not confirmed the doubtful figures of receipt {number} ({kind}).",
    "{sender} no ha confirmado las cifras dudosas del acuse {number} ({kind}).",
)
_ASK_SENDER = Text("Its sender can confirm the file or replace it.", "Quien lo envió puede confirmarlo o reemplazarlo.")
_NO_LIMITS = Text(
    "The day has no transfer limits (MCTP) at all, so only the lines' ratings would hold trade back.",
    "El día no tiene ningún límite de transferencia (MCTP): solo la capacidad de las líneas frenaría los intercambios.",
)
_SOME_LIMITS = Text("These transfer limits are missing: {names}.", "Faltan estos límites de transferencia: {names}.")
_LIMIT_HOURS = Text(
    "There is no limit on {names} in periods {periods}, which have offers or declarations.",
    "No hay límite para {names} en los periodos {periods}, que tienen ofertas o declaraciones.",
)
_NO_SCHEDULE = Text("The national schedule of {names} is missing.", "Falta el predespacho nacional de {names}.")
_FILE_IT = Text(
    "The OS/OM can file until the gate, and EOR at any time.",
    "El OS/OM puede presentar el archivo hasta el cierre, y el EOR en cualquier momento.",
)
_NO_BIDS = Text(
    "There are no {kind} from {names}, who sent them on each of the last days.",
    "No hay {kind} de {names}, que las envió en cada uno de los últimos días.",
)
_ASK_AGENT = Text(
    "Ask whether that is meant. EOR can reopen the gate.",
    "Consulte si es intencional. El EOR puede reabrir la recepción.",
)


@dataclass(frozen=True)
class Flag:
    """One reason to doubt a day's inputs, for EOR to see before it publishes."""

    problem: Problem
    """It quotes no bid's figures, so EOR may read it before the gate, and anyone after publication."""
    receipt: Submission | None = None
    details: tuple[Problem, ...] = ()
    """The receipt's own flags."""

    def details_for(self, user: User) -> tuple[Problem, ...]:
        return self.details if self.receipt and self.receipt.may_open(user) else ()


def open_flags(day: date, also: Collection[int] = ()) -> list[Flag]:
    """What is still in doubt about a day: unconfirmed files, rows lost to a change of registry, and missing inputs.

    `also` are receipts that no longer count for the day, but that a run still uses.
    """
    filed = _Filed(day)
    files = {file.pk: file for file in (*filed.counting, *Submission.objects.filter(pk__in=also))}
    return [
        *(_doubtful(file) for _, file in sorted(files.items()) if file.is_doubtful),
        *(Flag(problem, file) for file, problem in left_out(day, filed.counting)),
        *map(Flag, _missing(filed)),
    ]


def _doubtful(file: Submission) -> Flag:
    cause = _DOUBTFUL.format(sender=file.organisation.code, number=file.pk, kind=KIND_NAMES[file.kind])
    return Flag(Problem(cause, _ASK_SENDER), file, tuple(map(Problem.from_json, file.flags)))


class _Filed:
    """What counts for a day. Each part is read only when it is asked for."""

    def __init__(self, day: date) -> None:
        self.day = day
        self.files = cache(lambda kind: current_files.last_files(day, kind))

    def bidders(self, kind: str) -> dict[str, Submission]:
        return {agent: file for file in self.files(kind) for agent in file.agents}

    @cached_property
    def counting(self) -> list[Submission]:
        bids = {pk for kind in BIDS for pk in current_files.counted_files(self.day, kind)}
        return [file for kind in SubmissionKind for file in self.files(kind) if kind not in BIDS or file.pk in bids]

    @cached_property
    def traded(self) -> set[int]:
        bids = [file for file in self.counting if file.kind in BIDS and file.rows]
        return {period for file in bids for period in file.summary.get("periods", PERIODS)}

    @cached_property
    def limits(self) -> dict[str, set[int]]:
        periods = defaultdict(set)
        for file in self.files(SubmissionKind.LIMITS):
            for name, period in file.frame()[["constraint", "period"]].to_numpy().tolist():
                periods[name].add(period)
        return dict(periods)

    def scheduled(self, areas: dict[str, str]) -> set[str]:
        """The areas that have a national schedule."""
        files = [file for file in self.files(SubmissionKind.NATIONAL) if file.rows]
        by_eor = (file.frame()["node"].unique() for file in files if not file.organisation.area)
        found = {file.organisation.area for file in files} | {areas.get(node) for nodes in by_eor for node in nodes}
        return found.intersection(AREAS)  # type: ignore[return-value]


def _missing(filed: _Filed) -> Iterator[Problem]:
    """The limits, national schedules and regular bidders' files that a day lacks, judged by the last few days.

    With no history, the measure is what the other areas filed. A day with no trade misses only its bids.
    """
    recent = [_Filed(day) for day in _recent_days(filed.day)]
    if filed.traded:
        areas = dict(registry.Node.objects.on(filed.day).values_list("node", "area"))
        yield from _missing_limits(filed, recent, set(areas.values()))
        scheduled = filed.scheduled(areas)
        expected = areas.values() if scheduled else [area for before in recent for area in before.scheduled(areas)]
        if missing := set(expected) - scheduled:
            yield Problem(_NO_SCHEDULE.format(names=listed(missing)), _FILE_IT)
    for kind in BIDS if len(recent) >= _HABIT_DAYS else ():
        absent = set(recent[0].bidders(kind)) - set(filed.bidders(kind))
        for before in recent:
            absent = {agent for agent in absent if (file := before.bidders(kind).get(agent)) and file.rows}
        if absent := absent and absent & set(registry.Agent.objects.on(filed.day).values_list("agent", flat=True)):
            yield Problem(_NO_BIDS.format(kind=KIND_NAMES[kind], names=listed(absent)), _ASK_AGENT)


def _recent_days(day: date) -> list[date]:
    before = Submission.objects.filter(day__range=(day - RECENT, day - timedelta(1)), state=Submission.State.ACCEPTED)
    return list(before.order_by("-day").values_list("day", flat=True).distinct())


def _missing_limits(filed: _Filed, recent: list[_Filed], areas: set[str]) -> Iterator[Problem]:
    if not (limits := filed.limits):
        if len(areas) > 1:
            yield Problem(_NO_LIMITS, _FILE_IT)
        return
    if missing := set(TRANSFER_LIMITS) - set(limits):
        expected = {name for area in areas if not limits.keys() & limits_of(area) for name in limits_of(area)}
        expected |= missing if len(missing) <= len(limits) else {name for before in recent for name in before.limits}
        if missing := missing & expected:
            yield Problem(_SOME_LIMITS.format(names=listed(missing)), _FILE_IT)
    holes = defaultdict(list)
    for name, periods in limits.items():
        holes[spans(filed.traded - periods)].append(name)
    for hours, names in holes.items():
        if hours:
            yield Problem(_LIMIT_HOURS.format(names=listed(names), periods=hours), _FILE_IT)
