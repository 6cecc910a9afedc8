"""The criteria of annex A of the 2002 transitional rules."""
