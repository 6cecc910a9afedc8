"""The available guarantee, and its use through a day."""
