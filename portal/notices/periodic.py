"""Sends notices by e-mail, apart from the work that caused them, so that a slow mail server holds nothing up."""

import logging
from datetime import timedelta
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import send_mail
from django.urls import reverse

from portal import clock
from portal.notices.choices import unwanted_by
from portal.notices.kinds import KINDS
from portal.notices.models import Notice
from portal.text import Text
from portal.web.locks import exclusively

log = logging.getLogger(__name__)

PAUSE = timedelta(minutes=15)
"""After a group's e-mail, how long its next notices are gathered, unless they are urgent."""
_MOST_MAILS, _MOST_LISTED = 200, 50

_MORE = Text(" (and {count} more)", " (y {count} más)")
_REST = Text("And {count} more:", "Y {count} más:")
_CHOOSE = Text("Choose which notices come by e-mail:", "Elija qué avisos recibe por correo:")


def tick() -> None:
    waiting, sent = Notice.objects.filter(to_mail=True), 0
    for latest in waiting.latest_of_groups().select_related("user").order_by("pk"):
        group = Notice.objects.filter(user=latest.user, group=latest.group)
        if latest.kind in unwanted_by(latest.user):
            group.filter(to_mail=True).update(to_mail=False)
        elif KINDS[latest.kind].is_urgent or not group.filter(mailed_at__gt=clock.now() - PAUSE).exists():
            with exclusively(f"mail:{latest.user_id}"):
                claimed = list(group.filter(to_mail=True).order_by("-pk"))
                group.filter(pk__in=[notice.pk for notice in claimed]).update(to_mail=False, mailed_at=clock.now())
            if claimed:
                _send(claimed)
            if (sent := sent + 1) == _MOST_MAILS:
                return


def _send(notices: list[Notice]) -> None:
    """One e-mail for a group's notices, the newest first. If the server fails, they wait for the next round."""
    user = notices[0].user
    texts = [Text.from_json(notice.text).in_language(user.language) for notice in notices]
    subject = "Istmo: " + " ".join(texts[0].split())[:120]
    if len(notices) > 1:
        subject += _MORE.format(count=len(notices) - 1).in_language(user.language)
    parts = [(text, notice.url) for text, notice in zip(texts[:_MOST_LISTED], notices, strict=False)]
    if rest := notices[_MOST_LISTED:]:
        parts.append((_REST.format(count=len(rest)).in_language(user.language), reverse("notices:list")))
    parts.append((_CHOOSE.in_language(user.language), reverse("notices:mail")))
    try:
        send_mail(subject, "\n".join(f"{text}\n{settings.BASE_URL}{url}\n" for text, url in parts), None, [user.email])
    except SMTPRecipientsRefused:
        log.warning("The mail server refuses the address of user %s", user.pk)
    except OSError:
        Notice.objects.filter(pk__in=[notice.pk for notice in notices]).update(to_mail=True, mailed_at=None)
        raise
