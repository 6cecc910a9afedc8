"""A whole day from its case to its result files and reports, and how two results differ."""
