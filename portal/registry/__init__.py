"""Agents, the network, metering points, rights, contracts and guarantees, each with its dates and history."""
