"""Checking and matching declarations, and joining the senders' files into a case's tables."""
