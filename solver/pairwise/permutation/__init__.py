"""Quadratic assignment: binary costs on variables that must all take different symbols."""
