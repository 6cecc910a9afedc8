"""EOR's desk: a line for each of the next days, from gate to published, with what is missing and who owes it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from auctions.dispatch_2002.models import Dispatch
from portal import clock
from portal.accounts.models import Role
from portal.days.models import MarketDay, MarketSettings, Run, next_open_day
from portal.market import AREAS
from portal.submissions import standing_orders
from portal.submissions.arrivals import arrivals
from portal.submissions.calc.matching import PARTIES, Match
from portal.submissions.cases import Inputs
from portal.submissions.day_flags import KIND_NAMES, open_flags
from portal.submissions.models import GRID, Submission
from portal.submissions.replacements import some_of
from portal.text import Text
from portal.web.desk import Shortcut
from settlement.daily.board import STEPS, stage
from settlement.daily.flags import flags_of

DAYS_AHEAD = 3
_BACK = timedelta(days=7)
_NAMED, _FLAGS_SHOWN = 6, 3

_MISSING = Text("Missing", "Falta")
_UNMATCHED = Text("No match", "No coincide")
_FLAG = Text("Flag", "Alerta")
_FAILED = Text("Failed", "Falló")
_OUT_OF_DATE = Text("Out of date", "Desactualizada")
_OWED = Text("{what}: {who}", "{what}: {who}")
_EVERY_OPERATOR = Text("all six OS/OMs", "los seis OS/OM")
_MORE_FLAGS = Text("{count} more flags.", "{count} alertas más.")
_SEE_WHY = Text("EOR must see why, and run it again.", "El EOR debe ver la causa y repetir la corrida.")
_NEWER = Text(
    "Something changed after the run began. EOR must run it again.",
    "Algo cambió después de iniciar la corrida. El EOR debe repetirla.",
)


class Obstacle(NamedTuple):
    """Something that is missing or in doubt. Its text names who owes it."""

    label: Text
    text: Text
    url: str
    tone: str


class DayLine(NamedTuple):
    gate: MarketDay
    stage: int
    run: Run | None
    obstacles: list[Obstacle]
    action: Shortcut


def lines() -> list[DayLine]:
    """Tomorrow and the days after it, and any day of the last week that was begun and is not finished."""
    today, upcoming = clock.today(), next_open_day()
    span = (today - _BACK, today + timedelta(DAYS_AHEAD))
    runs: dict[date, list[Run]] = defaultdict(list)
    for each in Run.objects.filter(date__range=span).select_related("job").defer("summary", "sources"):
        runs[each.date].append(each)
    filed = Submission.objects.filter(day__range=span).order_by().values_list("day", flat=True).distinct()
    found = []
    coming = (today + timedelta(ahead + 1) for ahead in range(DAYS_AHEAD))
    for day in sorted({*runs, *filed, *coming} - dispatched(span)):
        gate, run = MarketDay.of(day), next(iter(runs[day]), None)
        if (step := stage(gate, runs[day])) < 3 or day >= today:
            obstacles = [] if step == 3 else list(_obstacles(gate, step, run, is_due=day <= upcoming))
            found.append(DayLine(gate, step, run, obstacles, _action(day, step, runs[day])))
    return found


def dispatched(span: tuple[date, date]) -> set[date]:
    """The days that are published under the rules of 2002, and so can have no predispatch."""
    return set(Dispatch.objects.filter(day__range=span, is_current=True).values_list("day", flat=True))


def _action(day: date, step: int, runs: Sequence[Run]) -> Shortcut:
    if step == 0:
        return Shortcut(Text("Board", "Tablero"), reverse("runs:board", args=[day]))
    if step == 3:
        return Shortcut(Text("Results", "Resultados"), reverse("runs:results", args=[runs[0].pk]))
    if not runs:
        return Shortcut(_("Run the day"), reverse("runs:start", args=[day]), posts=True)
    return Shortcut(_("Review") if step == 2 else _("See the run"), runs[0].get_absolute_url())


def _obstacles(gate: MarketDay, step: int, run: Run | None, is_due: bool) -> Iterator[Obstacle]:
    """What a day still lacks. Until its turn comes that is only to be expected, and has no colour."""
    day = gate.date
    board, tone = reverse("runs:board", args=[day]), "bad" if step else "warn" if is_due else ""
    if run and step and run.has_failed:
        yield Obstacle(_FAILED, _SEE_WHY, run.get_absolute_url(), "bad")
    if run and step == 2 and "digest" in run.sources and run.sources["digest"] != Inputs.of(day).digest:
        yield Obstacle(_OUT_OF_DATE, _NEWER, board, "bad")
    if run and step == 2 and "digest" not in run.sources:
        flags = flags_of(run)  # Its case came whole, and owes nothing to the day's files.
    else:
        arrived, owing = arrivals(day), defaultdict(list)
        coming = set() if is_due else standing_orders.holding_on(gate)
        for sender in arrived.senders:
            for kind in sender.missing:
                if (sender.organisation.pk, kind) not in coming:
                    owing[kind].append(sender.organisation.code)
        for kind, codes in owing.items():
            is_all = kind in GRID and len(codes) == len(AREAS)
            who = _EVERY_OPERATOR if is_all else some_of(codes, _NAMED if is_due else _NAMED // 2)
            yield Obstacle(_MISSING, _OWED.format(what=KIND_NAMES[kind], who=who), board, tone)
        unmatched = [f"{pair.contract} ({', '.join(_owing(pair))})" for pair in arrived.matches if pair.is_unmatched]
        if unmatched:
            yield Obstacle(_UNMATCHED, some_of(unmatched, _NAMED // 2), board, tone)
        flags = flags_of(run) if run and step == 2 else open_flags(day)
        flags = flags if is_due else [flag for flag in flags if flag.receipt]
    flagged = run.get_absolute_url() if run and step == 2 else f"{board}#flags"
    for flag in flags[:_FLAGS_SHOWN]:
        yield Obstacle(_FLAG, flag.problem.cause, flag.receipt.get_absolute_url() if flag.receipt else flagged, "bad")
    if rest := flags[_FLAGS_SHOWN:]:
        yield Obstacle(_FLAG, _MORE_FLAGS.format(count=len(rest)), flagged, "bad")


def _owing(pair: Match) -> list[str]:
    """The party that has not declared or, if both have, the two."""
    return [pair.terms[party] for party in [party for party in PARTIES if not getattr(pair, party)] or PARTIES]


def panel(request: Any) -> str | None:
    if request.user.role != Role.EOR:
        return None
    context = {"lines": lines(), "steps": STEPS, "runs_at_gate": MarketSettings.current().runs_at_gate}
    return render_to_string("runs/next_days.html", context, request)
