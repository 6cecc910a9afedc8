"""Bundles: a published run in one file, which anyone can repeat. `offline` needs no Django."""
