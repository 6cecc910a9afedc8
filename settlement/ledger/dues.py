"""Compares the ledger with its sources, and posts what it lacks.

An app that is a source of money has an `expected.py`. Its `checks(month)` are its lines in a month's checklist, and
its `dues(reread)` all that the ledger should by now hold for it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice

from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import Run
from portal.discovery import app_modules
from portal.exact import usd
from portal.problems import Refused
from portal.text import Text
from settlement.ledger.calc.entries import Account, Entry, difference
from settlement.ledger.models import Line, Posting
from settlement.ledger.posting import books, post

Reread = Callable[[date], bool]
"""Says of a day that is already posted whether to read its stored results again, which is the slow part."""

_ENTRY = ("concept", "amount_cents", "day", "period", "reference")
_NOTHING = Text(
    "The ledger already holds all that its sources say.", "El libro mayor ya tiene todo lo que indican sus fuentes."
)
_NOT_MISSED = Text(
    "Nothing is missing for {sources}. Recheck the books again.",
    "No falta nada de {sources}. Verifique las cuentas de nuevo.",
)
_POSTED = Text("Posted after a recheck: {what}, {usd:,} USD", "Asentado tras una verificación: {what}, {usd:,} USD")


@dataclass(frozen=True)
class Due:
    """All that is due for one source, as `post` takes it."""

    source: str
    month: date
    description: Text
    entries: Sequence[Entry]
    url: str = ""
    run: Run | None = None
    then: Callable[[User | None], None] | None = None
    """Brings up to date whatever else rests on the source, once a missed amount is posted."""

    def changes(self) -> list[Entry]:
        """What posting it now would add to the ledger."""
        return difference(self.entries, [line.entry for line in Line.objects.filter(posting__source=self.source)])

    def post(self, user: User | None, not_before: date | None = None) -> Posting | None:
        return post(
            source=self.source,
            entries=self.entries,
            month=self.month,
            description=self.description,
            url=self.url,
            run=self.run,
            user=user,
            not_before=not_before,
        )


@dataclass(frozen=True)
class Missed:
    """A source that the ledger does not equal, with the entries that would make it so."""

    due: Due
    changes: Sequence[Entry]

    @property
    def cents(self) -> int:
        """The sum of its charges, which is also that of its credits."""
        return sum(entry.cents for entry in self.changes if entry.cents > 0)


def days_of(month: date | None) -> Reread:
    """Reread the days of one month, or none."""
    return lambda day: day.replace(day=1) == month


def unposted(dues: Iterable[Due]) -> Iterator[Missed]:
    """Those that the ledger does not equal. It is read for many at once, as years have thousands."""
    waiting = iter(dues)
    while some := list(islice(waiting, 50)):
        posted = defaultdict(list)
        lines = Line.objects.filter(posting__source__in=[due.source for due in some])
        for source, kind, code, *rest in lines.values_list("posting__source", "kind", "code", *_ENTRY):
            posted[source].append(Entry(Account(kind, code), *rest))
        yield from (Missed(due, changes) for due in some if (changes := difference(due.entries, posted[due.source])))


def missed(reread: Reread) -> list[Missed]:
    """Every source that says something other than the ledger, oldest first."""
    sources = [module for module in app_modules("expected") if hasattr(module, "dues")]
    found = unposted(due for module in sources for due in module.dues(reread))
    return sorted(found, key=lambda one: (one.due.month, one.due.source))


def post_missed(*, user: User, sources: Collection[str] = (), month: date | None = None) -> list[Posting]:
    """Post what the ledger lacks for these sources or, with none named, for all. `month` has its days reread.

    What belongs to a closed month enters the open one as an adjustment, so no statement changes.
    """
    with books():
        found = [one for one in missed(days_of(month)) if not sources or one.due.source in sources]
        if unknown := sorted(set(sources) - {one.due.source for one in found}):
            raise Refused(_NOT_MISSED.format(sources=", ".join(unknown)))
        if not found:
            raise Refused(_NOTHING)
        postings = []
        # Posting any other source may change what is due for an objection to it, and then posts that too.
        for one in sorted(found, key=lambda one: not one.due.source.startswith("objection:")):
            if posting := one.due.post(user):
                postings.append(posting)
                audit(user, "ledger.missed_posted", _POSTED.format(what=one.due.description, usd=usd(one.cents)))
            if one.due.then:
                one.due.then(user)
    return postings
