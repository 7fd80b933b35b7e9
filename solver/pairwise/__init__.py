"""Networks of unary and binary costs with more structure: Boolean energies, permutations and locations."""
