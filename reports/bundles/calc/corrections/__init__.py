"""Faults of earlier releases that changed results, and which differences in an older bundle each one accounts for."""
