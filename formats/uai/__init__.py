"""UAI graphical models, as probabilities (.uai) or as their natural logarithms (.LG)."""
