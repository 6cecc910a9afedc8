"""Working days, and runs of market periods."""
