"""The commands that look at a network: `check`, `info` and `draw`."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal

from berge.formats.solutions import read_solution
from berge.formats.streams import is_stream
from berge.model.model import Model
from berge.tools import check as checking
from berge.tools.cli import parameters as flags
from berge.tools.cli.activity import Activity
from berge.tools.cli.commands import FORBIDDEN_ASSIGNMENT
from berge.tools.cli.failures import UsageError
from berge.tools.cli.files import (
    SolutionFile,
    limits_of,
    load,
    load_lowered,
    reading_of,
    reports_beside,
    require_one_stdin,
    require_one_stdout,
    require_writable,
)
from berge.tools.cli.parameters import INPUT, OUTPUT, argument, option
from berge.tools.cli.terminal import counted, json_text, printable, say, say_fields, say_table, styled
from berge.tools.naming import abridged, function_names, select_functions


def check(
    file: flags.File,
    solution: Annotated[str, argument("SOLUTION", "Indices, names, pairs, JSON, or a competition's result file.")],
    lift: Annotated[
        str | None, option("--lift", "SOLUTION solves the network that `simplify` wrote with this file.", INPUT, "FILE")
    ] = None,
    layout: flags.SolutionLayout = "auto",
    output: Annotated[
        str | None, option("--output -o", "Write the assignment, lifted or restyled, to this file.", OUTPUT, "SOLUTION")
    ] = None,
    style: flags.SolutionStyle = None,
    show_all: Annotated[bool, option("--all", "Also list the functions that cost nothing.", OUTPUT)] = False,
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> int:
    """Give the cost of an assignment, and each function's share.

    It uses the functions' definitions, and none of the solver. The exit status is 1 for a forbidden assignment.

    Examples:
      berge check roster.cfn best.sol
      berge solve roster.cfn --json | berge check roster.cfn -
    """
    require_one_stdin(network=file, solution=solution, evidence=evidence)
    require_one_stdout(output, style, json)
    require_writable(output, sparing=[file, lift, evidence])
    model = load(file, reading_of(from_, evidence, uai_order, raise_limits, given))
    if lift is None:
        indices = read_solution(solution, model, limits_of(raise_limits), layout)
    else:
        import berge.tools.simplify as simplify

        indices = simplify.lift(model, lift, solution, limits_of(raise_limits), layout)
    verdict = checking.check(model, indices)
    if output:
        SolutionFile(output, style).write(model, indices)
    with reports_beside(output):
        if json:
            say(json_text(_verdict_fields(model, verdict)))
        elif output != "-":
            _say_verdict(model, verdict, show_all)
    return FORBIDDEN_ASSIGNMENT if verdict.reason else 0


def _verdict_fields(model: Model, verdict: checking.Verdict) -> dict[str, object]:
    shares = [
        {
            "name": share.name,
            "kind": share.kind,
            "scope": [model.variables[x].name for x in share.scope],
            "cost": model.units.outer(share.cost),
        }
        for share in verdict.shares
    ]
    cost = model.units.outer(verdict.cost)
    return {"feasible": verdict.reason is None, "cost": cost, "reason": verdict.reason, "functions": shares}


def _say_verdict(model: Model, verdict: checking.Verdict, show_all: bool) -> None:
    def names(scope: Sequence[int]) -> list[str]:
        return [model.variables[x].name for x in scope]

    shown = sorted((share for share in verdict.shares if show_all or share.cost), key=lambda share: share.cost)
    rows = [
        (name, kind, abridged(names(scope)), "forbidden" if cost == math.inf else model.units.text(cost))
        for name, kind, scope, cost in shown
    ]
    if n_free := len(verdict.shares) - len(shown):
        rows.insert(0, (f"({counted(n_free, 'function')})", "", "", model.units.text(0)))
    say_table(("function", "kind", "scope", "cost"), rows, "<<<>")
    if verdict.reason:
        say(f"\n{styled('forbidden', 'red')}: {verdict.reason}")
    else:
        say(f"\ntotal {styled(model.units.text(verdict.cost), 'green')}")


def info(
    file: flags.File,
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """Count a network's variables and functions, and test whether it is Berge-acyclic.

    Examples:
      berge info roster.cfn
    """
    from berge.tools.info import facts

    model = load(file, reading_of(from_, evidence, uai_order, raise_limits, given))
    known = facts(model)
    if json:
        say(json_text(known._asdict()))
        return
    must_beat = (
        "" if model.top is None else f", {'above' if model.units.maximize else 'below'} {model.units.text(model.top)}"
    )
    sizes = " to ".join(f"{size:,}" for size in dict.fromkeys([known.smallest_domain, known.largest_domain]))
    hidden = f", and {known.hidden_variables:,} added on reading" if known.hidden_variables else ""
    arities = ", ".join(f"{count:,} of arity {arity}" for arity, count in known.tables_by_arity.items())
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in known.globals_by_kind.items())
    say_fields(
        {
            "name": printable(known.name) or None,
            "objective": known.sense + must_beat,
            "variables": f"{known.variables:,} of domain size {sizes}{hidden}" if known.variables else "none",
            "tables": f"{arities} ({counted(known.stored_costs, 'stored cost')})" if arities else "none",
            "globals": kinds or "none",
            "largest arity": f"{known.largest_arity:,}",
            "Berge-acyclic": "yes" if known.berge_acyclic else "no",
        }
    )


def draw(
    source: flags.Source,
    target: Annotated[str, argument("OUT", "A .dot file or -; with Graphviz installed, also .svg, .png or .pdf.")],
    view: Annotated[Literal["incidence", "decomposition", "filter"], option("--view", "What to draw.")] = "incidence",
    function: Annotated[
        str | None, option("--function", "Draw only the global functions of this name or kind.", metavar="NAME")
    ] = None,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """Draw a network's incidence graph, its decomposition, or a function's DAG-filter.

    Examples:
      berge draw roster.cfn roster.svg
      berge draw roster.cfn chain.svg --view decomposition --function five_shifts
      berge draw roster.cfn filter.dot --view filter --function rest_after_nights
    """
    from berge.decomposition import decompose
    from berge.tools import draw as drawing

    require_writable(target, sparing=[source, evidence])
    model = load_lowered(source, reading_of(from_, evidence, uai_order, raise_limits, given))
    chosen = range(len(model.functions)) if function is None else select_functions(model, [function])
    most_edges = drawing.MOST_EDGES * raise_limits
    with Activity(f"drawing {source}", shown=not is_stream(target)):
        if view == "filter":
            if len(chosen) != 1:
                raise UsageError(_choice_needed(model, chosen))
            dot = drawing.dag_filter(model, chosen[0], most_edges)
        else:
            shown = model if function is None else drawing.alone(model, chosen)
            if view == "decomposition":
                shown = decompose(shown, limits=limits_of(raise_limits)).model
            dot = drawing.incidence_graph(shown, most_edges, with_isolated=function is None)
        drawing.write_drawing(dot, target)


def _choice_needed(model: Model, candidates: Sequence[int]) -> str:
    if not candidates:
        return "a DAG-filter belongs to a global function, and the network has none"
    names = function_names(model)
    listed = ", ".join(names[k] for k in candidates[:8]) + (", ..." if len(candidates) > 8 else "")
    return f"a DAG-filter belongs to one global function; give --function with one of {listed}"
