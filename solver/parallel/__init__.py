"""Running a search to its end: on one thread, on several, or on a cluster; with checkpoints."""
