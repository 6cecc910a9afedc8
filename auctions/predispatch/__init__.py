"""The day-ahead market. It is all arithmetic: `settlement.daily` runs it from the portal."""
