"""The one interface between a method and the scheduler. Costs are exact integers of the model."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Protocol, TypeAlias

from berge.errors import BergeError


class Space(Protocol):
    """The network that a method searches, as its presolve left it."""

    def lift(self, indices: Sequence[int]) -> Sequence[int]: ...
    def carry(self, values: Mapping[int, int]) -> dict[int, int]: ...


@dataclass(eq=False)
class Incumbent:
    """A solution of `space`, or of the original network if that is None."""

    cost: int
    indices: Sequence[int]
    space: Space | None = None

    @cached_property
    def values(self) -> Sequence[int]:
        """An assignment that starts with the original's declared variables."""
        return self.indices if self.space is None else self.space.lift(self.indices)

    def seen_from(self, space: Space) -> dict[int, int]:
        """Its values in a method's own network; only some of them if another presolve led to it."""
        return dict(enumerate(self.indices)) if space is self.space else space.carry(dict(enumerate(self.values)))


def better(one: Incumbent | None, other: Incumbent | None) -> Incumbent | None:
    return other if one is None or (other is not None and other.cost < one.cost) else one


class Progress(NamedTuple):
    work: int  # spent, set-up included
    nodes: int = 0
    backtracks: int = 0
    solution: Incumbent | None = None
    bound: int | None = None  # no solution that beats both `best` and `solution` costs less
    state: Literal["running", "proved", "gave_up"] = "running"  # proved: nothing beats them
    successors: Sequence["Method"] = ()  # to be added


class Subsolver(Protocol):
    @property
    def width(self) -> int:
        """How many threads could be in `step` now."""

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        """Go on for about so much work and at most so many nodes, but return a better solution at once."""


class Method(NamedTuple):
    """A subsolver that has yet to be built. Only `setup` is called before its turn, and once more after `applies`."""

    start: Callable[[], Subsolver]
    applies: Callable[[], bool] = lambda: True
    setup: Callable[[], float] = lambda: 0  # the leader's work at which it is worth starting; quick to tell
    complete: bool = True  # it gives bounds, and ends with a proof
    weight: float = 1  # a factor of the share that its progress earns it
    least_share: float = 0  # of the leader's work, whatever its bounds; for a method that proves without raising them
    finder_share: float = 0  # the same, while there is no solution or the best one is its own
    # Hears why it cannot take the network. The method is then dropped, unless this raises.
    on_failure: Callable[[BergeError], None] | None = None

    @classmethod
    def adding(cls, later: "Listing", work: float) -> "Method":
        """Stands for methods that are listed only once the leader has done so much work."""
        return cls(lambda: _Listing(later), setup=lambda: work, complete=False)


Listing: TypeAlias = Callable[[], Iterable[Method]]  # of methods, which may take work to prepare


def ignore(error: BergeError) -> None:
    """For `on_failure`: the method is dropped, and the others go on."""


class _Listing(NamedTuple):
    later: Listing
    width: int = 1

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        return Progress(0, state="gave_up", successors=list(self.later()))


class Structure(NamedTuple):
    """The methods for a kind of network that was recognised in the costs."""

    methods: Sequence[Method]
    head_start: float = 0  # their work before the general methods are set up; with 0 they join those

    @classmethod
    def joined(cls, structures: Iterable["Structure | None"]) -> "Structure":
        found = [structure for structure in structures if structure is not None]
        head_start = max((structure.head_start for structure in found), default=0)
        return cls([method for structure in found for method in structure.methods], head_start)
