"""Commercial metering, SIMEC (transitional rules of 2002, annex E)."""
