"""Runs a 2002 dispatch on uploaded tables, exactly as `istmo day` would, and publishes it."""

from datetime import date, timedelta

from django.db import transaction
from django.dispatch import Signal

from auctions.dispatch_2002.calc import tables
from auctions.dispatch_2002.calc.curves.case import monday_of
from auctions.dispatch_2002.calc.run import run_folder
from auctions.dispatch_2002.cases import case_files, solve_version
from auctions.dispatch_2002.models import TITLE, CurveSet, Dispatch
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import Run
from portal.exact import usd
from portal.jobs.queue import enqueue
from portal.problems import Refused
from portal.progress import Progress
from portal.rulesets import RTMER_2002
from portal.steps.step import File
from portal.tables.settings import SETTINGS_FILE, to_toml
from portal.text import Text
from portal.web.locks import exclusively

dispatch_published = Signal()
"""Sent with `dispatch`, inside the transaction that publishes."""

_NO_CURVES = Text(
    "No dispatch of that week is published, so there are no CVT curves to reuse: upload or compute them.",
    "No hay un despacho publicado de esa semana del que tomar las curvas de CVT: cárguelas o calcúlelas.",
)
_OLD_CURVES = Text(
    "The week's CVT curves have been replaced since this dispatch was run. Run it again.",
    "Las curvas de CVT de la semana se sustituyeron después de este despacho. Ejecútelo de nuevo.",
)
_UNSOLVED = Text("The dispatch has no results to publish.", "El despacho no tiene resultados que publicar.")
_CLEARED = Text(
    "That day already has a published predispatch, and a day is cleared under one rule set.",
    "Ese día ya tiene un predespacho publicado, y un día se despacha con un solo conjunto de reglas.",
)
_DISPATCHED = Text(
    "That day already has a published 2002 dispatch, and a day is cleared under one rule set.",
    "Ese día ya tiene un despacho de 2002 publicado, y un día se despacha con un solo conjunto de reglas.",
)


def start(*, user: User, day: date, loss_price_cents: int | None = None, **uploaded: File | None) -> Dispatch:
    """Queue a day's dispatch. `uploaded` has the files by their tables' names.

    With no CVT curves among them, it takes the week's published ones, or else those of the week's last published
    dispatch.
    """
    files, computed = case_files(uploaded), None
    if not uploaded.get(tables.CURVES.name):
        computed = CurveSet.objects.filter(day=monday_of(day), is_current=True).first()
        name = f"{tables.CURVES.name}.csv"
        files |= {name: computed.results.get(name=name).read()} if computed else _curves_of_the_week(day)
    losses = {} if loss_price_cents is None else {"loss_price": float(usd(loss_price_cents))}
    with transaction.atomic():
        dispatch = Dispatch.objects.create(day=day, created_by=user, curve_set=computed)
        dispatch.keep("inputs", files | {SETTINGS_FILE: to_toml({"date": day, "rules": RTMER_2002} | losses)})
        title, address = TITLE.format(day=day), dispatch.get_absolute_url()
        dispatch.job = enqueue(f"{__name__}.solve", title=title, user=user, next_url=address, dispatch_id=dispatch.pk)
        dispatch.save()
    return dispatch


def _curves_of_the_week(day: date) -> dict[str, bytes]:
    monday = monday_of(day)
    week = Dispatch.objects.filter(is_current=True, day__range=(monday, monday + timedelta(days=6)))
    if (latest := week.order_by("pk").last()) is None:
        raise Refused(_NO_CURVES)
    return {file.name: file.read() for file in latest.inputs.filter(name__startswith=tables.CURVES.name)}


def solve(progress: Progress, dispatch_id: int) -> None:
    dispatch = Dispatch.objects.get(pk=dispatch_id)
    solve_version(dispatch, run_folder, progress, "welfare_cents", lambda result: result.welfare_cents)


def publish(dispatch: Dispatch, *, user: User) -> Dispatch:
    """Make a solved dispatch the day's current one.

    Refused if the day has a predispatch, or its curves were replaced.
    """
    with exclusively(f"day:{dispatch.day}"):
        dispatch.refresh_from_db()
        if not dispatch.is_solved:
            raise Refused(_UNSOLVED)
        if Run.objects.current().filter(date=dispatch.day).exists():
            raise Refused(_CLEARED)
        if dispatch.curve_set and not (dispatch.curve_set.is_current or dispatch.version):
            raise Refused(_OLD_CURVES)
        dispatch.make_current()
        audit(user, "dispatch.published", TITLE.format(day=dispatch.day))
        dispatch_published.send(Dispatch, dispatch=dispatch)
    return dispatch


def refuse_a_second_clearing(run: Run, **_: object) -> None:
    """Stop the publication of a predispatch for a day that already has a published 2002 dispatch."""
    if Dispatch.objects.filter(day=run.date, is_current=True).exists():
        raise Refused(_DISPATCHED)
