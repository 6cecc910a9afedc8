"""The 10% test."""
