"""What the public pages are made of: spans of days, filters, linked tables and the names of things."""
