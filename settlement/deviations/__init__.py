"""Deviations, severe faults, tolls and the operator's fee (transitional rules of 2002, annex G)."""
