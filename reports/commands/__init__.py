"""Subcommands of `istmo`, one to a module; see `portal.cli`."""
