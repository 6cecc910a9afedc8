"""The audit trail: who changed or submitted what, and when."""

from portal.accounts.models import AuditEntry, User
from portal.text import Text


def audit(user: User | None, action: str, description: Text) -> None:
    """Call inside the transaction that makes the change. `action` is a stable code, such as `run.published`."""
    organisation = user.organisation if user else None
    AuditEntry.objects.create(user=user, organisation=organisation, action=action, description=description.as_json())
