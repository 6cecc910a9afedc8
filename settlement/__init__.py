"""Who owes what: daily charges, CARN, the ledger and the monthly statement."""

import portal  # noqa: F401  It keeps this package's old paths working.
