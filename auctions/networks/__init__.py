"""The network: its arithmetic, and EOR's import of a PSS/E case into the registries of nodes and lines."""
