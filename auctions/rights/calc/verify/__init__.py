"""The complementary verification: an independent check that the awards fit every limit (EOR's trial report, 1.6).

It reads only the case's tables and the published allocations, and builds its own power flow. It imports neither the
optimiser nor `auctions.networks`, so that a fault in either cannot vouch for itself.
"""
