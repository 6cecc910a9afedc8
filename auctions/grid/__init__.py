"""The DC network: topology, islands, flows, losses and transfer limits."""
