"""Opens a docket, admits parties to it, and writes its timeline. Call these inside the caller's transaction."""

from collections.abc import Iterable

from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.filings.models import Access, Docket, Event
from portal.filings.parties import organisations_of, party_of
from portal.notices.delivery import notify
from portal.text import Text

READER, PARTY, AUTHOR = Access.Level.READER, Access.Level.PARTY, Access.Level.AUTHOR
ABOUT = Text("{title}: {text}", "{title}: {text}")


def open_docket(authors: Iterable[str], *, is_drafting: bool = False) -> Docket:
    """Start the record of a new filing. Call this first, then save the filing's row, and then `name` the docket."""
    docket = Docket.objects.create(title=Text("", "").as_json(), is_drafting=is_drafting)
    admit(docket, authors, AUTHOR)
    return docket


def name(docket: Docket, title: Text, url: str) -> None:
    """Give a docket the title and the page of its filing."""
    docket.title, docket.url = title.as_json(), url
    docket.save(update_fields=["title", "url"])


def admit(docket: Docket, parties: Iterable[str], level: int = PARTY) -> None:
    """Give parties access to a docket. A party that already has more access keeps it."""
    named = set(parties)
    Access.objects.bulk_create([Access(docket=docket, party=p, level=level) for p in named], ignore_conflicts=True)
    docket.access.filter(party__in=named, level__lt=level).update(level=level)


def record(docket: Docket, user: User | None, action: str, text: Text, tell: Iterable[str] = ()) -> None:
    """Add to the timeline and to the audit trail, and notify the parties in `tell`."""
    party = party_of(user) if user else ""
    event = Event.objects.create(docket=docket, party=party, action=action, text=text.as_json())
    message = ABOUT.format(title=docket.text, text=text)
    audit(user, action, message)
    if others := set(tell) - {party}:
        notify(organisations_of(others), f"event:{event.pk}", message, docket.url)


def set_closed(docket: Docket, is_closed: bool = True) -> None:
    docket.is_closed = is_closed
    docket.save(update_fields=["is_closed"])
