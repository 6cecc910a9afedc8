"""Transmission rights: calls, sealed bids, the auction and its publication."""
