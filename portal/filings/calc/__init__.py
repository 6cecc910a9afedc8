"""Working days, and ranges of market periods."""
