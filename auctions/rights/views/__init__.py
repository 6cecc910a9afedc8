"""The pages of a call, a module for each stage."""
