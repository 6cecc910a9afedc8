"""A day's deviations, severe faults, tolls and fee, hour by hour and netted for each operator."""
