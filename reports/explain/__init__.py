"""The derivation of every published amount, from a total down to the offer or the limit behind it."""
