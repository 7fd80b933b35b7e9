"""Branch and bound over the engine."""
