"""An OS/OM's limits, outages and national schedule as grids to type in, and what its agents have filed."""
