"""What a published day asks, hour by hour, of an agent's contracts and offers and of an area's interconnections."""
