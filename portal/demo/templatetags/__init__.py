"""The demo's part of every page."""
