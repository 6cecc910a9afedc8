"""A published auction cleared again with formula (4.1) as printed, beside its official result.

The bids are public and the switch is the only change, so each call has one such result, which every user shares.
"""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256

import pandas as pd
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from auctions.record import RECORD_FILE
from auctions.rights.calc.folder import auction_case_files
from auctions.rights.calc.inputs import BIDS, SALE
from auctions.rights.calc.results import ALLOCATIONS
from auctions.rights.calc.run import findings, run_auction
from auctions.rights.models import Call, Clearing
from auctions.rights.stored_files import by_name, case_of, contents, store_all, table_in
from portal.accounts.models import User
from portal.archives import zipped
from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.problems import RunFailed
from portal.progress import Progress
from portal.tables.schema import Schema
from portal.tables.write import to_xlsx
from portal.text import Text
from portal.web.downloads import attachment
from portal.web.language import language
from portal.web.locks import exclusively
from reports.scenarios.lookups import NO_EFFECT
from reports.scenarios.models import PrintedAuction
from reports.widgets import columns
from reports.widgets.listings import Listing

TITLE = Text("{code} with (4.1) as printed", "{code} con (4.1) según el texto")
FILES = {
    "comparison.xlsx": Text("Comparison (Excel)", "Comparación (Excel)"),
    "results.zip": Text("Results (ZIP)", "Resultados (ZIP)"),
}
_SIDES = (
    columns.power("before", "Awarded, official", "Asignado, oficial"),
    columns.power("after", "Awarded, as printed", "Asignado, según el texto"),
    columns.usd("before", "Payment, official", "Pago, oficial"),
    columns.usd("after", "Payment, as printed", "Pago, según el texto"),
)
_MONTH, _BID, _AGENT = ALLOCATIONS["month"], ALLOCATIONS["bid"], BIDS["agent"]
CHANGES = Schema(
    "changes",
    Text("Awards that change", "Asignaciones que cambian"),
    (_MONTH, _BID, _AGENT, *_SIDES, ALLOCATIONS["limited_by"]),
)


def published_call(code: str) -> Call:
    return get_object_or_404(Call.objects.published(), code=code)


def start(call: Call, user: User) -> PrintedAuction:
    """Queue the rerun of a published call. Asking again does nothing, unless the last attempt failed."""
    with exclusively(f"printed:{call.pk}"):
        rerun, _ = PrintedAuction.objects.get_or_create(call=call)
        if not rerun.record and (rerun.job is None or rerun.job.state == Job.State.FAILED):
            title, page = TITLE.format(code=call.code), reverse("scenarios:auction", args=[call.code])
            rerun.job = enqueue(f"{__name__}.clear", title=title, user=user, next_url=page, rerun_id=rerun.pk)
            rerun.save(update_fields=["job"])
    return rerun


def clear(progress: Progress, rerun_id: int) -> None:
    rerun = PrintedAuction.objects.select_related("call__result").get(pk=rerun_id)
    if rerun.record:
        return
    case = case_of(contents(_official(rerun).stored("case")))
    case = replace(case, terms=replace(case.terms, group_limits_as_printed=True))
    inputs = {name: sha256(content).hexdigest() for name, content in auction_case_files(case).items()}
    files = run_auction(case, inputs, progress)
    record = json.loads(files[RECORD_FILE])
    if not record["verified"]:
        raise RunFailed(findings(record))
    with exclusively(f"printed:{rerun.call_id}"):
        if PrintedAuction.objects.filter(pk=rerun_id, record__isnull=True).update(record=record):
            rerun.files.set(store_all(files))


def _official(rerun: PrintedAuction) -> Clearing:
    assert rerun.call.result
    return rerun.call.result


@dataclass(frozen=True)
class Comparison:
    """A finished rerun's awards and payments, beside the official ones."""

    rerun: PrintedAuction

    @cached_property
    def awards(self) -> pd.DataFrame:
        """Every admitted bid in every month, on both sides. `limited_by` is what held it back as printed."""
        official = _official(self.rerun)
        before, after = (
            table.rename(columns={"kw": f"{side}_kw", "payment_cents": f"{side}_cents"})
            for side, table in (
                ("before", official.table(ALLOCATIONS)[["month", "bid", "kw", "payment_cents"]]),
                ("after", table_in(by_name(self.rerun.files), ALLOCATIONS)),
            )
        )
        fields = [column.field for column in _SIDES]
        rows = before.merge(after, on=["month", "bid"], how="outer").fillna(
            dict.fromkeys(fields, 0) | {"limited_by": ""}
        )
        return rows.astype(dict.fromkeys(fields, "int64")).merge(official.table(BIDS, "case")[["bid", "agent", "kind"]])

    @property
    def changes(self) -> pd.DataFrame:
        rows = self.awards
        return rows[(rows["before_kw"] != rows["after_kw"]) | (rows["before_cents"] != rows["after_cents"])]

    @property
    def totals(self) -> dict[str, int]:
        """What is bought, summed over the months, and what the auction collects."""
        bought = self.awards.loc[self.awards["kind"] != SALE, ["before_kw", "after_kw"]]
        sums = pd.concat([bought.sum(), self.awards[["before_cents", "after_cents"]].sum()])
        return {str(name): int(value) for name, value in sums.items()}

    def listings(self) -> list[Listing]:
        by_agent = self.changes.groupby("agent", as_index=False)[[column.field for column in _SIDES]].sum()
        title = Text("Those awards by agent, over all months", "Esas asignaciones por agente, en todos los meses")
        return [
            Listing(CHANGES.name, CHANGES.title, CHANGES.columns, self.changes, totalled=True, minor=["agent"]),
            Listing("agents", title, (_AGENT, *_SIDES), by_agent, totalled=True),
        ]


def file_of(code: str, name: str) -> HttpResponse:
    """One of `FILES`."""
    rerun = PrintedAuction.objects.filter(call=published_call(code)).first()
    if not (rerun and rerun.record and name in FILES):
        raise Http404
    if name == "results.zip":
        content = zipped(contents(by_name(rerun.files)))
    else:
        sheets = [(listing.schema, listing.frame) for listing in Comparison(rerun).listings()]
        content = to_xlsx(sheets, language(), [NO_EFFECT.format(name=TITLE.format(code=code))])
    return attachment(content, f"{code}-as-printed-{name}")
