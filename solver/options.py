"""What a caller may ask of the solver, and what it answers. Costs are the model's inner ones."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

from berge.errors import ModelError

Consistency: TypeAlias = Literal["auto", "nc", "gac", "fdgac", "edgac", "vac", "dual"]
PairwiseBound: TypeAlias = Literal["roof", "cycles", "sdp", "assignment", "location"]
BoundConsistency: TypeAlias = Literal["nc", "gac", "tdac", "fdgac", "edgac", "vac", "osac", "dual", PairwiseBound]
Approach: TypeAlias = Literal["auto", "dag", "flow", "network"]
SearchKind: TypeAlias = Literal["auto", "dfs", "hbfs", "tree", "learning"]
Status: TypeAlias = Literal["optimal", "infeasible", "feasible", "unknown"]


@dataclass(frozen=True)
class Outcome:
    """The state of a solve, while it runs or at its end."""

    status: Status
    cost: int | None  # of `indices`, re-costed on the model
    bound: int | None  # no solution costs less; None once there is known to be none
    indices: tuple[int, ...] | None  # of the declared variables
    nodes: int
    backtracks: int
    seconds: float
    strategy: str
    interrupted: bool = False  # by Ctrl-C or by `Options.stop`


@dataclass(frozen=True)
class Options:
    consistency: Consistency = "auto"
    globals: Approach = "auto"
    search: SearchKind = "auto"
    presolve: bool = True
    seed: int = 0
    threads: int | None = None  # None: the machine's cores, once the search outlasts a moment
    top: int | None = None  # look only for costs below this
    hint: Mapping[int, int] = field(default_factory=dict)  # variable to value index; a whole solution is the first
    fixed: Mapping[int, int] = field(default_factory=dict)
    gap: float = 0.0  # stop once cost - bound <= gap * |cost|
    time_limit: float | None = None
    node_limit: int | None = None
    memory_limit: int = 2 << 30  # bytes, for the frontier and the recorded bounds
    checkpoint: str | None = None
    cluster: str | None = None
    # Called after each better solution, and about ten times a second besides. A true result stops the search.
    observer: Callable[[Outcome], bool | None] | None = None
    stop: threading.Event | None = None
    known_optimum: Sequence[int] | None = None  # value indices; a step that cuts them off fails (see core/trap.py)

    @property
    def allows_head_start(self) -> bool:
        """Checkpoints and clusters need the general search's open nodes, and a limit of no nodes needs its root."""
        return self.checkpoint is None and self.cluster is None and self.node_limit != 0

    def __post_init__(self) -> None:
        require_choice("consistency", self.consistency, Consistency)
        require_choice("globals", self.globals, Approach)
        require_choice("search", self.search, SearchKind)
        floors = {"threads": 1, "gap": 0, "time_limit": 0, "node_limit": 0, "memory_limit": 0}
        for name, least in floors.items():
            value = getattr(self, name)
            if value is not None and not (isinstance(value, int | float) and value >= least):
                raise ModelError(f"{name.replace('_', ' ')} must be a number of at least {least}, not {value!r}")


def require_choice(name: str, value: str, choices: object) -> None:
    if value not in get_args(choices):
        raise ModelError(f"{name} must be one of {', '.join(get_args(choices))}, not {value!r}")
