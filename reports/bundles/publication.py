"""Makes a run's bundle in the transaction that publishes it, so that nothing is published without one."""

from typing import Any

from auctions.dispatch_2002.models import Dispatch
from auctions.rights.models import Call
from auctions.rights.stored_files import contents
from portal.days.models import Run, RunFile
from portal.jobs.files import store
from portal.market import MARKET_TIME
from reports.bundles.calc.days import day_parts
from reports.bundles.calc.format import CASE, RESULTS, Bundle, Files
from reports.bundles.models import PublishedRun


def pack_day(run: Run, **signal: Any) -> None:
    parts = (RunFile.Part.CASE, RunFile.Part.ADMITTED, RunFile.Part.RESULTS)
    entry = PublishedRun(kind=PublishedRun.Kind.DAY, run=run, date=run.date)
    folders = day_parts(*(contents(run.stored(part)) for part in parts))
    _keep(entry, run, folders, f"{run.date}-v{run.version}", version=run.version)


def pack_dispatch(dispatch: Dispatch, **signal: Any) -> None:
    entry = PublishedRun(kind=PublishedRun.Kind.DAY, dispatch=dispatch, date=dispatch.day)
    folders: dict[str, Files] = {CASE: dispatch.files("inputs"), RESULTS: dispatch.files("results")}
    _keep(entry, dispatch, folders, f"{dispatch.day}-v{dispatch.version}", version=dispatch.version)


def pack_auction(call: Call, **signal: Any) -> None:
    assert call.result
    entry = PublishedRun(kind=PublishedRun.Kind.AUCTION, call=call, date=call.first_month)
    folders: dict[str, Files] = {part: contents(call.result.stored(part)) for part in (CASE, RESULTS)}
    _keep(entry, call, folders, call.code, call=call.code)


def _keep(
    entry: PublishedRun, source: Run | Dispatch | Call, folders: dict[str, Files], stem: str, **facts: Any
) -> None:
    assert source.published_at
    moment = source.published_at.astimezone(MARKET_TIME).isoformat(timespec="seconds")
    bundle = Bundle.of(folders, facts | {"published_at": moment})
    entry.published_at, entry.manifest, entry.rules = source.published_at, bundle.manifest, bundle.manifest["rules"]
    entry.file, entry.fingerprint = store(bundle.zipped(), f"istmo-{stem}.zip"), bundle.fingerprint
    entry.save()
