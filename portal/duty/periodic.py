"""Leaves a sign of life, which proves that beat, the broker, a worker and the database all work."""

import socket
from datetime import timedelta

from django.db.models.functions import Now
from django.utils import timezone

from portal.duty.models import WorkerPulse

_FORGOTTEN_AFTER = timedelta(days=1)


def tick() -> None:
    machine, now = socket.gethostname()[:255], timezone.now()
    if not WorkerPulse.objects.filter(machine=machine).update(own_time=now, database_time=Now()):
        WorkerPulse.objects.filter(own_time__lt=now - _FORGOTTEN_AFTER).delete()
        pulse = WorkerPulse(machine=machine, own_time=now, database_time=Now())
        WorkerPulse.objects.bulk_create([pulse], ignore_conflicts=True)
