"""Keeps what a user types in a long form until it is sent, so that leaving the page loses nothing."""
