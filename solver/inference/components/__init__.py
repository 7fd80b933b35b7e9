"""Sums by search, with propagation, components and a cache."""
