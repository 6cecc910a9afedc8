"""Whatever clears by optimisation: the daily predispatch and the auctions of rights."""
