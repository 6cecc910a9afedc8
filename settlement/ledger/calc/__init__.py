"""Accounts, concepts, and the difference that a posting has to make."""
