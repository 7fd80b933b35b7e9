"""Filters: each gives the min-marginals of one function, whatever costs lie on its leaves."""
