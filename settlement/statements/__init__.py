"""The monthly statement (DTER), objections to it, and the daily reports."""
