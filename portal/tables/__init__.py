"""The one reader and writer of people's files, and the declared schema of each table."""
