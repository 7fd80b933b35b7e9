"""DIMACS cnf and wcnf, as MaxSAT: an assignment costs the weight of the clauses that it falsifies."""
