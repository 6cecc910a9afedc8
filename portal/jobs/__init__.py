"""Background jobs with progress, and the immutable files that they read and write."""
