"""The share of each binding limit in a node's price."""
