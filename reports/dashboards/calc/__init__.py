"""The arithmetic of the dashboards: the flow of a month's money, and what rights cost."""
