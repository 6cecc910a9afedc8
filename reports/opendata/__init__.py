"""Every public data set as JSON, CSV and Parquet, and the pages that define their columns."""
