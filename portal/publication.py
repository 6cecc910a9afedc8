"""What follows the publication of a day, an auction, a 2002 dispatch or a final statement, in order.

It all happens inside the transaction that publishes: if one of them raises, nothing is published. They are named and
not imported, as they live in the packages above this one.
"""

from django.utils.module_loading import import_string

FOLLOWERS = {
    "portal.days.signals.run_published": (
        "auctions.dispatch_2002.runs.refuse_a_second_clearing",
        "settlement.guarantees.cases.refuse_if_outdated",
        "settlement.carn.records.on_run_published",
        "settlement.deviations.staleness.on_run_published",
        "settlement.ledger.days.on_run_published",
        "settlement.daily.notices.tell_participants",
        "reports.bundles.publication.pack_day",
        "reports.scenarios.jobs.on_run_published",
        "reports.summaries.updates.on_run_published",
        "reports.restrictions.jobs.on_run_published",
    ),
    "auctions.rights.signals.call_published": (
        "settlement.ledger.rights.on_call_published",
        "reports.bundles.publication.pack_auction",
    ),
    "auctions.dispatch_2002.runs.dispatch_published": (
        "settlement.deviations.staleness.on_dispatch_published",
        "reports.bundles.publication.pack_dispatch",
    ),
    "settlement.statements.signals.statement_final": ("settlement.cash.issuing.on_statement_final",),
}
"""Each signal, with its receivers."""


def connect() -> None:
    for signal, followers in FOLLOWERS.items():
        for follower in followers:
            import_string(signal).connect(import_string(follower))
