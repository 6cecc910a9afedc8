"""The audit trail: who changed or submitted what, and when."""

from collections.abc import Iterable

from portal.accounts.models import AuditEntry, Organisation, User
from portal.text import Text


def audit(user: User | None, action: str, description: Text, subject: Organisation | None = None) -> None:
    """Add an entry to the audit trail. Call it inside the transaction that makes the change.

    `action` is a stable code, such as `run.published`. `subject` is the organisation for which, or to which, it was
    done, if that should see the entry too.
    """
    AuditEntry.objects.create(
        user=user,
        organisation=user.organisation if user else None,
        subject=subject,
        action=action,
        description=description.as_json(),
    )


def clauses(parts: Iterable[Text]) -> Text:
    """Several parts of one description, with semicolons between them."""
    return Text(*("; ".join(texts) for texts in zip(*parts, strict=True)))
