"""Facility location: Boolean sites, and clients whose values each depend on at most one site."""
