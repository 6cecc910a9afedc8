"""Tells organisations of something."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model

from portal import clock
from portal.notices.kinds import group_of
from portal.notices.models import Notice
from portal.text import Text


def notify(organisations: Iterable[Any], key: str, text: Text, url: str) -> None:
    """Send a notice to each active user of some organisations, once for each `key`.

    The key's first word gives its kind and its group (`portal.notices.kinds`). Where e-mail is set up, it follows.
    """
    mail, shared = settings.EMAIL_ENABLED, {"text": text.as_json(), "group": group_of(key, url, clock.today())}
    Notice.objects.bulk_create(
        [
            Notice(user=user, key=key[:200], url=url, to_mail=mail and bool(user.email), **shared)
            for user in get_user_model().objects.filter(organisation__in=organisations, is_active=True)
        ],
        ignore_conflicts=True,
    )
