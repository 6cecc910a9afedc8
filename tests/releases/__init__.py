"""Bundles as each release wrote them, which every later version must still verify."""
