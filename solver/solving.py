"""The solver's entry point."""

from berge.errors import CostOverflowError
from berge.model import Model
from berge.solver.engine.loading import Blueprint
from berge.solver.method import Method
from berge.solver.monitor import Monitor
from berge.solver.options import Options, Outcome
from berge.solver.preparation import prepare
from berge.solver.search.branching import Brancher
from berge.solver.search.hybrid import Search


def solve(model: Model, options: Options) -> Outcome:
    monitor = Monitor(model, options)
    try:
        _solve(model, options, monitor)
    except KeyboardInterrupt:
        monitor.interrupted = True
    return monitor.outcome()


def _solve(model: Model, options: Options, monitor: Monitor) -> None:
    prepared = prepare(model, options, monitor.should_stop)
    monitor.lift = prepared.lift
    blueprint = Blueprint(prepared.model, options.globals)
    method = Method("edgac" if options.consistency == "auto" else options.consistency, dominance=options.presolve)
    monitor.strategy = method.consistency
    propagator = method.propagator(blueprint, monitor.should_stop)
    engine = propagator.engine
    search = Search(propagator, Brancher(engine, options.seed), options.search != "dfs")
    if propagator.establish():
        search.add([(engine.bound, [])])
    while not search.finished and not monitor.done():
        found = search.run(2_000_000)
        monitor.nodes, monitor.backtracks = search.nodes, search.backtracks
        if found:
            monitor.offer(*found)
        if not search.finished:
            monitor.raise_bound(search.bound)
    if search.finished:
        if engine.capped and monitor.cost is None:
            raise CostOverflowError("the costs do not fit in 64-bit integers")
        monitor.proved = True
