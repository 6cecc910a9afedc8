"""A week's CVT curves, computed from each country's network, demand and generating units (annex H). No Django."""
