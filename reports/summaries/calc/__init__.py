"""A day's results as the rows of the summary tables."""
