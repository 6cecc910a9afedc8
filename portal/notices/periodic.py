"""Sends notices by e-mail, apart from the work that caused them, so that a slow mail server holds nothing up."""

import logging
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import send_mail

from portal.notices.models import Notice
from portal.text import Text

log = logging.getLogger(__name__)


def tick() -> None:
    waiting = Notice.objects.filter(to_mail=True)
    for notice in waiting.select_related("user").order_by("pk")[:200]:
        if not waiting.filter(pk=notice.pk).update(to_mail=False):
            continue
        text = Text.from_json(notice.text).in_language(notice.user.language)
        subject = "Istmo: " + " ".join(text.split())[:120]
        try:
            send_mail(subject, f"{text}\n\n{settings.BASE_URL}{notice.url}\n", None, [notice.user.email])
        except SMTPRecipientsRefused:
            log.warning("The mail server refuses the address of user %s", notice.user_id)
        except OSError:
            Notice.objects.filter(pk=notice.pk).update(to_mail=True)
            raise
