"""Attaches files to a docket. Once the other parties can see one, it stays."""

from collections.abc import Sequence

from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.filings import dockets
from portal.filings.models import Attachment, Docket
from portal.filings.parties import party_of
from portal.jobs.files import store
from portal.problems import BadInput, Problem, Refused, refuse_if_any
from portal.steps.attachments import Upload
from portal.steps.filetypes import kind_of
from portal.text import Text
from portal.web.locks import exclusively

MAX_FILES = 100
"""The most attachments that one docket may hold."""


_CLOSED = Text("You can attach nothing more here.", "Ya no puede adjuntar nada aquí.")
_FULL = Text("A filing holds at most {limit} attachments.", "Un trámite admite hasta {limit} adjuntos.")
_KEPT = Text(
    "Only your own attachments can be removed, and only before they are sent.",
    "Solo puede quitar sus propios adjuntos, y solo antes de enviarlos.",
)
_ATTACHED = Text("Attached: {names}.", "Se adjuntó: {names}.")
_REMOVED = Text("Removed from the draft: {names}.", "Se quitó del borrador: {names}.")


def may_attach(docket: Docket, user: User) -> bool:
    return not docket.is_closed and docket.level_of(user) >= dockets.PARTY


def attach(docket: Docket, files: Sequence[Upload], user: User, part: str = "") -> list[Attachment]:
    """Attach files to a docket: all of them, or none. While it is a draft, only its authors see what they attach."""
    if not files:
        return []
    kinds = _kinds(files)
    with exclusively(f"docket:{docket.pk}"):
        docket.refresh_from_db()
        if not may_attach(docket, user):
            raise Refused(_CLOSED)
        if docket.attachments.count() + len(files) > MAX_FILES:
            raise Refused(_FULL.format(limit=MAX_FILES))
        is_draft = docket.is_drafting and docket.level_of(user) == dockets.AUTHOR
        shared = {"docket": docket, "party": party_of(user), "part": part, "is_draft": is_draft}
        made = [
            Attachment.objects.create(file=store(content, name), kind=kind, **shared)
            for (name, content), kind in zip(files, kinds, strict=True)
        ]
        text = _ATTACHED.format(names=", ".join(name for name, _ in files))
        if is_draft:
            audit(user, "attachment.added", dockets.ABOUT.format(title=docket.text, text=text))
        else:
            involved = docket.access.filter(level__gte=dockets.PARTY).values_list("party", flat=True)
            dockets.record(docket, user, "attachment.added", text, tell=involved)
    return made


def _kinds(files: Sequence[Upload]) -> list[str]:
    kinds: list[str] = []
    problems: list[Problem] = []
    for name, content in files:
        try:
            kinds.append(kind_of(name, content))
        except BadInput as error:
            problems += error.problems
    refuse_if_any(problems)
    return kinds


def remove(attachment: Attachment, user: User) -> None:
    docket = attachment.docket
    with exclusively(f"docket:{docket.pk}"):
        if not docket.attachments.filter(pk=attachment.pk, is_draft=True, party=party_of(user)).delete()[0]:
            raise Refused(_KEPT)
        text = _REMOVED.format(names=attachment.file.name)
        audit(user, "attachment.removed", dockets.ABOUT.format(title=docket.text, text=text))


def release(docket: Docket, *, keep_drafting: bool = False) -> None:
    """Show the authors' attachments to every party."""
    with exclusively(f"docket:{docket.pk}"):
        docket.attachments.update(is_draft=False)
        docket.is_drafting = keep_drafting
        docket.save(update_fields=["is_drafting"])
