"""Branch and cut with cycle inequalities, for sparse networks of small domains whose cycles are frustrated."""
