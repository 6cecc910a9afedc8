"""Accounts, registries, submissions and jobs: everything that is not market arithmetic."""

from portal import old_paths

__version__ = "0.2.0"

old_paths.install()
