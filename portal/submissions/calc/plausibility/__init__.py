"""Compares a well-formed file with what the portal knows, to find the figures that look like slips."""
