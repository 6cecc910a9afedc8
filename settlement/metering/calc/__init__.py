"""Readings, each point's official hourly value, and the worth of a meter's error."""
