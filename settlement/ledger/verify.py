"""Rechecks the whole ledger, against itself and against its sources.

An app that keeps figures derived from it adds `problems` in its `recheck.py`.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import groupby

from portal.days.models import Run
from portal.discovery import app_modules
from portal.exact import usd
from portal.progress import Progress, silent
from portal.text import Text
from settlement.ledger.calc.checks import joined
from settlement.ledger.calc.entries import Account
from settlement.ledger.days import day_source
from settlement.ledger.dues import Missed, missed
from settlement.ledger.models import Line, Posting
from settlement.ledger.posting import DIGESTED, digest_of

_UNBALANCED = Text(
    "Posting {number} ({source}) adds up to {gap} USD instead of zero.",
    "El asiento {number} ({source}) suma {gap} USD en vez de cero.",
)
_ALTERED = Text(
    "Posting {number} ({source}) does not match its digest: it was altered, or the one before it is missing.",
    "El asiento {number} ({source}) no coincide con su huella: fue alterado o falta el anterior.",
)
_NOT_POSTED = Text(
    "Version {version} of {day} is published, but the ledger does not hold it.",
    "La versión {version} del {day:%d/%m/%Y} está publicada, pero no consta en el libro mayor.",
)
_MISSED = Text(
    "{what} ({source}): the ledger differs from its source by {amount:,} USD. Not posted: {accounts}.",
    "{what} ({source}): el libro mayor difiere de su fuente en {amount:,} USD. Sin asentar: {accounts}.",
)
_ON_ACCOUNT = Text("{account} {amount:+,}", "{account} {amount:+,}")
_HOW_TO_POST = Text(
    "EOR posts these amounts as adjustments from Ledger → Recheck the books, giving there the month of any day that is "
    "named. No closed statement changes.",
    "El EOR asienta estos montos como ajustes en Libro mayor → Verificar las cuentas, indicando allí el mes de "
    "cualquier día que se nombre. Ningún DTER cerrado cambia.",
)
_REREADING = Text("Comparing {day} with the ledger", "Comparando el {day:%d/%m/%Y} con el libro mayor")
_NOT_REREAD = Text(
    "The days before {day} are posted, but their result files were not read again. POST ledger/check/job/ reads them.",
    "Los días anteriores al {day:%d/%m/%Y} están asentados, pero no se releyeron sus archivos de resultados. "
    "POST ledger/check/job/ los relee.",
)
QUICK_DAYS = 62


def problems() -> list[Text]:
    """Every fault in the books, and every amount that they lack. Empty when they are sound and complete."""
    return faults() + omissions()


def faults() -> list[Text]:
    """A posting that is unbalanced or altered, a day not posted, and what each app finds."""
    found = [*_posting_problems(), *_unposted_runs()]
    return found + [problem for module in app_modules("recheck") for problem in module.problems()]


def omissions(progress: Progress = silent, since: date = date.min) -> list[Text]:
    """Each source that says something other than the ledger, with the results of every day `since` read again."""
    days = sorted(Run.objects.current().values_list("date", flat=True))

    def reread(day: date) -> bool:
        progress(bisect_left(days, day) / (len(days) + 1), _REREADING.format(day=day))
        return day >= since

    found = [_told(one) for one in missed(reread)]
    return [*found, _HOW_TO_POST] if found else []


def quick_check() -> tuple[list[Text], list[Text]]:
    """The problems and the reminders, for an answer that cannot wait for years of results to be read again."""
    days = Run.objects.current().order_by("-date").values_list("date", flat=True)[QUICK_DAYS - 1 : QUICK_DAYS + 1]
    since = days[0] if len(days) > 1 else date.min
    skipped = [_NOT_REREAD.format(day=since)] if since > date.min else []
    return faults() + omissions(since=since), reminders() + skipped


def reminders() -> list[Text]:
    """Figures that closed months lack and that only EOR can supply. They are no fault of the books."""
    return [text for module in app_modules("recheck") if hasattr(module, "reminders") for text in module.reminders()]


def _told(one: Missed) -> Text:
    sums: Counter[Account] = Counter()
    for entry in one.changes:
        sums[entry.account] += entry.cents
    accounts = joined((_ON_ACCOUNT.format(account=to, amount=usd(cents)) for to, cents in sums.items()), "; ", 8)
    return _MISSED.format(what=one.due.description, source=one.due.source, amount=usd(one.cents), accounts=accounts)


def _posting_problems() -> Iterator[Text]:
    postings = list(Posting.everything.order_by("pk").only("source", "sequence", "month", "digest"))
    rows = Line.everything.order_by("posting", "pk").values_list("posting", *DIGESTED).iterator(10_000)
    groups = ((number, [row[1:] for row in lines]) for number, lines in groupby(rows, lambda row: row[0]))
    before, group = "", next(groups, None)
    for posting in postings:
        lines = []
        if group and group[0] == posting.pk:
            lines, group = group[1], next(groups, None)
        if gap := sum(line[-1] for line in lines):
            yield _UNBALANCED.format(number=posting.pk, source=posting.source, gap=usd(gap))
        if digest_of(before, posting, lines) != posting.digest:
            yield _ALTERED.format(number=posting.pk, source=posting.source)
        before = posting.digest


def _unposted_runs() -> Iterator[Text]:
    latest = dict(Posting.objects.exclude(run=None).order_by("sequence").values_list("source", "run"))
    for run in Run.objects.current().only("date", "version"):
        if latest.get(day_source(run.date)) != run.pk:
            yield _NOT_POSTED.format(version=run.version, day=run.date)
