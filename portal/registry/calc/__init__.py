"""Ranges of days in which a row is valid."""
