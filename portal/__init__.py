"""Accounts, registries, submissions and jobs: everything that is not market arithmetic."""

__version__ = "0.2.0"
