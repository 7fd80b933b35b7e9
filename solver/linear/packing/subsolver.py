"""A set packing as a method: its components are solved one after another, the largest last."""

import numpy as np

from berge.model.tables import Int64s
from berge.polling import poll
from berge.solver import tuning
from berge.solver.linear.packing.branching import Branching
from berge.solver.linear.packing.graph import Graph
from berge.solver.linear.packing.recognition import components, packed_signs
from berge.solver.linear.packing.tabu import Tabu
from berge.solver.linear.program import NO_BOUND, Formulation
from berge.solver.options import Options
from berge.solver.run.subsolver import Incumbent, Progress


def packing_search(formulation: Formulation, options: Options) -> "PackingSearch | None":
    """None unless the program is a set packing whose components fit in bit matrices."""
    signs = packed_signs(formulation.program)
    graphs = None if signs is None else components(formulation.program, signs, int(min(options.memory_limit, NO_BOUND)))
    return None if graphs is None else PackingSearch(formulation, signs, graphs, options.seed)


class _Component:
    def __init__(self, graph: Graph, seed: int) -> None:
        poll()
        graph.sort()
        self.graph, self.tabu, self.branching = graph, Tabu(graph, seed % (1 << 64)), Branching(graph)
        first_work = min(tuning.PACKING_FIRST_TABU_WORK * graph.n**2, tuning.STEP)
        self.setup_work = tuning.PACKING_COMPONENT_WORK + 3 * graph.n**2 + self.tabu.run(first_work)
        self.bound = self.branching.bound()


class PackingSearch:
    """The objective is that of the empty packing less the weight of an independent set in each component."""

    width = 1

    def __init__(self, formulation: Formulation, signs: Int64s, graphs: list[Graph], seed: int) -> None:
        program = formulation.program
        self.formulation, self.seed = formulation, seed
        self.graphs = sorted(graphs, key=lambda graph: -graph.n)
        self.empty = np.where(np.where(signs == 0, program.cost, signs) < 0, program.upper, program.lower)
        self.base = int(program.cost @ self.empty)
        self.open: list[_Component] | None = None  # until the first step
        self.weight = self.bound = 0  # sums over the components
        self.needed = 0  # the least weight that is of use

    def __str__(self) -> str:
        return "set packing by colouring"

    @property
    def n_vertices(self) -> int:
        """Of the largest component."""
        return self.graphs[0].n if self.graphs else 0

    @property
    def density(self) -> float:
        """The fraction of pairs that conflict, in the largest component."""
        return self.graphs[0].density() if self.graphs else 1

    def step(self, work: int, nodes: int, best: Incumbent | None) -> Progress:
        program = self.formulation.program
        spent = n_nodes = n_backtracks = 0
        if self.open is None:
            self.open = [_Component(graph, self.seed) for graph in self.graphs]
            self.weight = sum(graph.best_weight for graph in self.graphs)
            self.bound = sum(component.bound for component in self.open)
            spent = sum(component.setup_work for component in self.open)
        self.needed = max(self.needed, self.base - program.cutoff(best))
        while self.weight < self.needed <= self.bound and spent < work and n_nodes < nodes:
            branching = self.open[-1].branching
            n_nodes, n_backtracks = n_nodes - branching.nodes, n_backtracks - branching.backtracks
            spent += self._advance(self.open, work - spent, nodes - n_nodes - branching.nodes)
            n_nodes, n_backtracks = n_nodes + branching.nodes, n_backtracks + branching.backtracks
        solution = self._solution() if self.weight >= self.needed else None
        self.needed = max(self.needed, self.weight + 1)
        bound = program.cost_of(self.base - self.bound)
        return Progress(
            spent, n_nodes, n_backtracks, solution, bound, "proved" if self.bound < self.needed else "running"
        )

    def _advance(self, components: list[_Component], work: int, nodes: int) -> int:
        """Work on the last, and drop it once it is solved."""
        component = components[-1]
        other_weight, other_bound = self.weight - component.graph.best_weight, self.bound - component.bound
        spent = component.branching.run(work, nodes, self.needed - 1 - other_bound)
        spent += tuning.PACKING_COMPONENT_WORK + component.tabu.run(int(tuning.PACKING_TABU_SHARE * spent))
        component.bound = min(component.bound, component.branching.bound())
        self.weight, self.bound = other_weight + component.graph.best_weight, other_bound + component.bound
        if component.branching.depth < 0:
            components.pop()
        return spent

    def _solution(self) -> Incumbent:
        x = self.empty.copy()
        for graph in self.graphs:
            graph.write_best(x)
        return self.formulation.incumbent(x)
