"""Who owes what: daily charges, CARN, the ledger and the monthly statement."""
