"""Records that the OS/OMs upload, judged against the quality and security criteria of annex A."""
