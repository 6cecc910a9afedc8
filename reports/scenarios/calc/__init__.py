"""A day's case with a scenario's changes, and its results beside the official ones."""
