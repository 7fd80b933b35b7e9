"""Good solutions that differ from each other."""

from collections.abc import Iterator, Sequence

from berge.errors import ModelError
from berge.functions import HARD, Among, Function, Target
from berge.lowering import is_whole
from berge.model import Model
from berge.model.domains import Ranges
from berge.model.expressions import Condition, Leaf, call
from berge.solver.options import Options
from berge.solver.queries.rounds import Rounds


def diverse(model: Model, k: int, distance: int, options: Options) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Up to k inner costs and solutions, each the best that differs from all earlier ones on `distance` variables.

    The choice is greedy: another first solution might leave room for more, or for better ones.
    """
    if k < 0 or distance < 1:
        raise ModelError(f"k must be at least 0 and the distance at least 1, not {k} and {distance}")
    return _sequence(model.copy(), k, distance, options)


def _sequence(model: Model, k: int, distance: int, options: Options) -> Iterator[tuple[int, tuple[int, ...]]]:
    rounds = Rounds(options, "the next diverse solution was proved best")
    scope = tuple(range(model.n_telling))
    for _ in range(k):
        outcome = rounds.optimum(model)
        if outcome.cost is None or outcome.indices is None:
            return
        yield outcome.cost, outcome.indices
        if distance > len(scope):
            return
        model.add(_sharing_at_most(model, outcome.indices[: len(scope)], len(scope) - distance))


def _sharing_at_most(model: Model, indices: Sequence[int], most: int) -> Function:
    """Of the first variables, at most so many keep these value indices."""
    scope, target = tuple(range(len(indices))), Target(0, most)
    if not is_whole(model):
        return Among(scope, model.sizes_of(scope), tuple(frozenset([i]) for i in indices), target=target, penalty=HARD)
    from berge.constraints import LinearForm  # unlike Among, it lists no domain

    terms = []
    for x, index in enumerate(indices):
        values = model.variables[x].values
        numbers = values if isinstance(values, range | Ranges) else range(len(values))
        terms.append(call("eq", Leaf(x, numbers, numbers is values), numbers[index]))
    return LinearForm(tuple(terms), Condition(target))
