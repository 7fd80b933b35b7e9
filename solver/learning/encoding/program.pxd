# It is compiled, and exports nothing to C.
