"""Subcommands of `istmo`, one to a module; see `portal.cli`."""

CORRECTED = 3
"""The exit status that says: the figures differ, but only where a later release corrects them."""
