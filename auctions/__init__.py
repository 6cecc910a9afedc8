"""Whatever clears by optimisation: the daily predispatch and the auctions of rights."""

import portal  # noqa: F401  It keeps this package's old paths working.
