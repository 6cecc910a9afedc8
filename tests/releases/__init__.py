"""A database and bundles as each release wrote them, which every later version must still open."""
