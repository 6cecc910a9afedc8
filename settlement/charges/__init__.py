"""A day's charges. It is all arithmetic: `settlement.daily` runs it, and `settlement.ledger` posts it."""
