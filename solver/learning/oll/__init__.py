"""The compiled parts of the search for cores (OLL: Andres, Kaufmann, Matheis and Schaub 2012)."""
