"""The arithmetic of statements."""
