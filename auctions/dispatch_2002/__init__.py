"""The 2002 dispatch on 14 nodes and its toll table: running, reviewing and publishing it."""
