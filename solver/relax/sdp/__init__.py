"""Branch and bound on a quadratic polynomial of bits, under a semidefinite relaxation with odd clique inequalities."""
