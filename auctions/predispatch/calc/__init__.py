"""The day-ahead market: screening, reduction of firm contracts and the predispatch."""
