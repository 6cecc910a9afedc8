"""What the person on duty needs: checks and metrics before the gate, and remedies when it was missed."""
