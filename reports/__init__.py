"""What is shown of published results: pages, charts, open data and explanations."""

import portal  # noqa: F401  It keeps this package's old paths working.
