"""Sums over all solutions: the partition function, marginals and counts."""
