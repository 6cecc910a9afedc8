"""The 2002 dispatch and its toll table in the portal. `auctions.rtmer` does the calculations."""
