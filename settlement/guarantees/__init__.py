"""What is left of each agent's guarantee, what its submissions and bids use of that, and the warnings."""
