"""A day in the portal, from its close to its publication: the day board, runs, review and each agent's results."""
