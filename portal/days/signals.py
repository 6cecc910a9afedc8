"""How other apps take part in a market day."""

from django.dispatch import Signal

building_case = Signal()
"""Sent with `day`. A receiver may return more rows for the day's case, as `{"outages": frame}` or the like."""

checking_offers = Signal()
"""Sent with `day` and `offers`, a table as read from a file. A receiver may return a list of `Problem`."""

run_published = Signal()
"""Sent with `run` and `user`, inside the transaction that publishes. `portal.publication` lists its receivers."""
