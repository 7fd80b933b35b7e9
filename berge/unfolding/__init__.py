"""What global functions unfold to. Filters, decompositions and drawings all start from these."""

from berge.unfolding.circuit import Circuit
from berge.unfolding.layered import ANY, Layered

__all__ = ["ANY", "Circuit", "Layered"]
