"""The files that operators exchange today, read into the same tables as our plain ones."""
