from django.dispatch import Signal

call_published = Signal()
"""Sent with `call` and `user` inside the publishing transaction, once the awards and the registry are written."""
