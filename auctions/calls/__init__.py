"""Calls for transmission rights in the portal: announcing, sealed bids, clearing and publication."""
