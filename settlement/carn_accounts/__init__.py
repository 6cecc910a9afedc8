"""The CARN in the portal: hourly records, exemptions, and billing through the complementary charge."""
