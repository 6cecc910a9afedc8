"""A report's sheets, their checks, its chronology and the energy not supplied."""
