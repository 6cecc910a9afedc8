"""One period's optimum with true quadratic losses, and its prices. Arrays only: no tables, no contracts."""
