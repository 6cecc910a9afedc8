"""What agents and operators file for a day, its receipts, and the case that it adds up to."""
