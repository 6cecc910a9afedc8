"""The test by which a line belongs to the regional network: it carries more than 10% of a regional exchange."""
