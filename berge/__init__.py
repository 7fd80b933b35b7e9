"""Cost function networks: read, write, decompose and solve."""
