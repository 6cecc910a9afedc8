from django.dispatch import Signal

statement_final = Signal()
"""Sent with `statement` and `user`, inside the transaction that issues a final statement."""
