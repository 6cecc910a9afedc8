"""Computes a week's CVT curves on the stored network, exactly as `istmo cvt` would, and publishes them."""

from datetime import date

from django.db import transaction

from auctions.dispatch_2002.calc.curves import tables
from auctions.dispatch_2002.calc.curves.case import monday_of
from auctions.dispatch_2002.calc.curves.run import run_folder
from auctions.dispatch_2002.cases import case_files, solve_version
from auctions.dispatch_2002.models import CURVES_TITLE, CurveSet
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.exact import mw
from portal.jobs.queue import enqueue
from portal.problems import Refused
from portal.progress import Progress
from portal.registry.models import Line, Node
from portal.steps.step import File
from portal.tables.day import LINES, NODES
from portal.tables.settings import SETTINGS_FILE, to_toml
from portal.tables.write import to_csv
from portal.text import Text
from portal.web.locks import exclusively

_NO_NETWORK = Text(
    "The registry has no network on {day:%d/%m/%Y}: upload its nodes and lines.",
    "El registro no tiene red el {day:%d/%m/%Y}: cargue sus nodos y líneas.",
)
_UNSOLVED = Text("There are no curves to publish.", "No hay curvas que publicar.")


def start(
    *, user: User, date: date, step_kw: int = tables.STEP_KW, up_to_kw: int = tables.MOST_KW, **uploaded: File | None
) -> CurveSet:
    """Queue the computing of a week's curves.

    `uploaded` has the files by their tables' names. Nodes or lines that are not among them are those of `date`.
    """
    files = case_files(uploaded)
    for schema, registry in ((NODES, Node), (LINES, Line)):
        if not uploaded.get(schema.name):
            if (frame := registry.objects.on(date).frame()).empty:
                raise Refused(_NO_NETWORK.format(day=date))
            files[f"{schema.name}.csv"] = to_csv(schema, frame)
    files[SETTINGS_FILE] = to_toml({"date": date, "step_mw": float(mw(step_kw)), "up_to_mw": float(mw(up_to_kw))})
    with transaction.atomic():
        curves = CurveSet.objects.create(day=monday_of(date), created_by=user)
        curves.keep("inputs", files)
        title, address = CURVES_TITLE.format(day=curves.day), curves.get_absolute_url()
        curves.job = enqueue(f"{__name__}.solve", title=title, user=user, next_url=address, curves_id=curves.pk)
        curves.save()
    return curves


def solve(progress: Progress, curves_id: int) -> None:
    solve_version(CurveSet.objects.get(pk=curves_id), run_folder, progress, "steps", lambda result: len(result.curves))


def publish(curves: CurveSet, *, user: User) -> CurveSet:
    with exclusively(f"curves:{curves.day}"):
        curves.refresh_from_db()
        if not curves.is_solved:
            raise Refused(_UNSOLVED)
        curves.make_current()
        audit(user, "curves.published", CURVES_TITLE.format(day=curves.day))
    return curves
