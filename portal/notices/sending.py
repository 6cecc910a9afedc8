"""Tells organisations of something."""

from collections.abc import Iterable

from django.conf import settings

from portal.accounts.models import Organisation, User
from portal.notices.models import Notice
from portal.text import Text


def notify(organisations: Iterable[Organisation], key: str, text: Text, url: str) -> None:
    """Tell each of their users, once for each `key`. Where e-mail is set up, it follows within a few seconds."""
    mail = settings.EMAIL_ENABLED
    Notice.objects.bulk_create(
        [
            Notice(user=user, key=key[:200], text=text.as_json(), url=url, to_mail=mail and bool(user.email))
            for user in User.objects.filter(organisation__in=organisations, is_active=True)
        ],
        ignore_conflicts=True,
    )
