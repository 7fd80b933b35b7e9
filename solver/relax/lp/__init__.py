"""Branch and cut on an integer program. The simplex works in floats and only proposes; integers prove."""
