"""Model to result: presolve, filters, consistencies and search."""
