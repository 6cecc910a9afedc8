"""The public home page and the dashboards."""
