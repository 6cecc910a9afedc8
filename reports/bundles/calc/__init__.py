"""Packing a run and repeating it, with no database or server."""
