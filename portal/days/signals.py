"""How other apps take part in a market day."""

from django.dispatch import Signal

building_case = Signal()
"""Sent with `day` while its case is built. A receiver may return more rows for it, such as `{"outages": frame}`."""

checking_offers = Signal()
"""Sent with `day` and `offers`, a table as read from a file. A receiver may return a list of `Problem`."""

counting_guarantees = Signal()
"""Sent with `day` and `agents`, or None for all. A receiver returns `portal.submissions.guarantees.Sums`."""

run_published = Signal()
"""Sent with `run` and `user`, inside the transaction that publishes. `portal.publication` lists its receivers."""
