"""The costs of national restrictions (CARN): hourly records, exemptions and billing."""
