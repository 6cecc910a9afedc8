"""Operating days: the gate, the runs, and their publication."""
