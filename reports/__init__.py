"""What is shown of published results: pages, charts, open data and explanations."""
