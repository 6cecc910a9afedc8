"""The DC network: topology, islands, flows, losses and transfer limits; and PSS/E files."""
