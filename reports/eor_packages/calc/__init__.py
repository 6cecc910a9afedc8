"""Reading, settling, comparing and writing packages."""
