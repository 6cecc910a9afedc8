"""Clears a closed call in the background: a job for each month, and whichever ends last puts the result together."""

import json
from functools import lru_cache

from django.urls import reverse

from auctions.record import RECORD_FILE
from auctions.rights import guarantees
from auctions.rights.calc.inputs import BIDS, EXISTING_RIGHTS
from auctions.rights.calc.results import BORDER_SUMMARY
from auctions.rights.calc.run import PreparedAuction
from auctions.rights.calls import existing_rights
from auctions.rights.models import Call, ClearedMonth, Clearing
from auctions.rights.sealed_bids import as_table
from auctions.rights.stages import at_stage
from auctions.rights.stored_files import by_name, case_of, contents, store_all
from portal.accounts.audit import audit
from portal.accounts.models import Organisation, Role, User
from portal.jobs.queue import enqueue
from portal.months import month_name
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.progress import Progress
from portal.tables.write import to_csv
from portal.text import Text
from portal.web.locks import exclusively

_RUNNING = Text("The call is being cleared already.", "La asignación ya se está ejecutando.")
_STARTED = Text("Clearing of {code} started", "Ejecución de la asignación {code} iniciada")
_MONTH = Text("{code}: clearing {month}", "{code}: asignación de {month}")
_PASSED = Text("{code} is cleared and verified.", "La asignación {code} está ejecutada y verificada.")
_FAILED = Text("{code} failed its verification.", "La asignación {code} no superó la verificación.")


def start(call: Call, user: User) -> Clearing:
    """Queue the clearing of a closed call. Its case is the announced one, with the standing bids and today's rights."""
    with at_stage(call, "closed"):
        if (last := call.clearings.first()) and last.state == "running":
            raise Refused(_RUNNING)
        guarantees.screen(call)
        tables = {BIDS.name: to_csv(BIDS, as_table(bid for bid in call.bids.standing() if not bid.rejection))}
        tables[EXISTING_RIGHTS.name] = to_csv(EXISTING_RIGHTS, existing_rights(call))
        fresh = {f"{name}.csv": content for name, content in tables.items()}
        clearing = Clearing.objects.create(call=call, created_by=user)
        kept = call.announced_files.exclude(name__in=[*fresh, f"{BORDER_SUMMARY.name}.csv"])
        clearing.case_files.set([*kept, *store_all(fresh)])
        for month in call.calendar:
            part = ClearedMonth.objects.create(clearing=clearing, month=month)
            title = _MONTH.format(code=call.code, month=month_name(month))
            part.job = enqueue(f"{__name__}.clear_month", title=title, user=user, next_url=_url(call), part_id=part.pk)
            part.save()
        audit(user, "call.cleared", _STARTED.format(code=call.code))
    return clearing


def _url(call: Call) -> str:
    return reverse("calls:clearing", args=[call.code])


@lru_cache(maxsize=1)
def _prepared(files: tuple[tuple[str, bytes], ...]) -> PreparedAuction:
    """The case made ready, and kept, so that a worker with several months screens the bids and factorises only once."""
    return PreparedAuction(case_of(dict(files)))


def clear_month(progress: Progress, part_id: int) -> None:
    part = ClearedMonth.objects.select_related("clearing__call").get(pk=part_id)
    clearing, case = part.clearing, part.clearing.stored("case")
    progress(0.1, Text("Screening the bids", "Revisando las solicitudes"))
    auction = _prepared(tuple(contents(case).items()))
    if not part.is_done:
        progress(0.4, Text("Clearing and verifying", "Asignando y verificando"))
        files = auction.month(part.month).files()
        with exclusively(f"clearing:{clearing.pk}"):
            if ClearedMonth.objects.filter(pk=part_id, is_done=False).update(is_done=True):
                part.files.set(store_all(files))
    if not clearing.months.filter(is_done=False).exists():
        months = [contents(by_name(month.files)) for month in clearing.months.all()]
        _finish(clearing, auction.results(months, {name: file.sha256 for name, file in case.items()}))


def _finish(clearing: Clearing, files: dict[str, bytes]) -> None:
    with exclusively(f"clearing:{clearing.pk}"):
        clearing.refresh_from_db(fields=["record"])
        if clearing.record:
            return
        clearing.result_files.set(store_all(files))
        clearing.record = json.loads(files[RECORD_FILE])
        clearing.save()
        text = (_PASSED if clearing.record["verified"] else _FAILED).format(code=clearing.call.code)
        notify(Organisation.objects.filter(role=Role.EOR), f"clearing:{clearing.pk}", text, _url(clearing.call))
