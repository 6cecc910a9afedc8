"""Bundles: a published run in one file, which anyone can repeat."""
