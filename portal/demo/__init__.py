"""The demonstration: invented accounts and data, in a folder of their own."""
