"""The arguments and flags that several commands share."""

from typing import Annotated, Any

import typer

from berge.formats.solutions import Layout, Style
from berge.formats.source import UaiOrder
from berge.solver.options import Approach, Consistency, SearchKind

SEARCH, STOPPING, INPUT, OUTPUT = "Search", "When to stop", "Input", "Output"


def option(flags: str, help: str, heading: str | None = None, metavar: str | None = None, **more: Any) -> Any:
    """A Typer option; `flags` are separated by spaces."""
    return typer.Option(*flags.split(), help=help, rich_help_panel=heading, metavar=metavar, **more)


def argument(metavar: str, help: str, **more: Any) -> Any:
    return typer.Argument(metavar=metavar, help=help, show_default=False, **more)


def format_names(incomplete: str) -> list[str]:
    from berge.formats.registry import FORMATS

    return [entry.name for entry in FORMATS if entry.name.startswith(incomplete)]


File = Annotated[str, argument("FILE", "The network; - is stdin.")]
Source = Annotated[str, argument("IN", "The network; - is stdin.")]
Target = Annotated[str, argument("OUT", "The file to write; - is stdout.")]

From = Annotated[
    str | None,
    option("--from", "The input's format, if not its suffix's.", INPUT, "FORMAT", autocompletion=format_names),
]
To = Annotated[
    str | None,
    option("--to", "The output's format, if not its suffix's.", OUTPUT, "FORMAT", autocompletion=format_names),
]
Evidence = Annotated[
    str | None, option("--evidence", "UAI evidence to apply, instead of a .evid file beside the model.", INPUT, "FILE")
]
Given = Annotated[
    list[str] | None, option("--given", "Fix a variable to a value; may be repeated.", INPUT, "NAME=VALUE")
]
TableOrder = Annotated[UaiOrder, option("--uai-order", "Whose order the entries of a UAI table are in.", INPUT)]
SolutionLayout = Annotated[
    Layout, option("--solution-layout", "What the bare numbers of a solution file are, if that is unclear.", INPUT)
]
RaiseLimits = Annotated[
    int, option("--raise-limits", "Multiply the limits on sizes by this.", INPUT, "FACTOR", min=1, show_default=False)
]
SolutionStyle = Annotated[
    Style | None, option("--style", "How --output is written, if not as its suffix says.", OUTPUT)
]
Json = Annotated[bool, option("--json", "Print JSON, one object a line.", OUTPUT)]

Level = Annotated[Consistency, option("--consistency", "The lower bound kept during search.", SEARCH)]
Globals = Annotated[Approach, option("--globals", "How global functions are filtered.", SEARCH)]
Search = Annotated[
    SearchKind,
    option("--search", "Depth-first, best-first, over a tree decomposition, or with clause learning.", SEARCH),
]
NoPresolve = Annotated[bool, option("--no-presolve", "Search the network as it is written.", SEARCH)]
Seed = Annotated[int, option("--seed", "The seed of all random choices.", SEARCH, "N", min=0)]
UpperBound = Annotated[str | None, option("--ub", "Look only for solutions strictly better than this.", SEARCH, "COST")]
TimeLimit = Annotated[
    float | None, option("--time-limit -t", "Seconds, counted from opening the file.", STOPPING, "S", min=0)
]
