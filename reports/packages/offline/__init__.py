"""Reading, settling, comparing and writing packages, with no Django."""
