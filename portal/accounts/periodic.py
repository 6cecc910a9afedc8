"""Deletes the sessions that have expired."""

from django.contrib.sessions.models import Session
from django.utils import timezone


def tick() -> None:
    expired = Session.objects.filter(expire_date__lt=timezone.now())
    if expired.exists():
        expired.delete()
