from django.dispatch import Signal

call_published = Signal()
"""Sent with `call` and `user` inside the publishing transaction, once the awards and the registry are written."""

checking_bids = Signal()
"""Sent with `agents`, or None for all. A receiver returns, by id, a warning for each bid that does not fit."""
