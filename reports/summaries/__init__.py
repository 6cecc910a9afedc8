"""Small tables, filled when a day is published, from which the dashboards answer for any span of days."""
