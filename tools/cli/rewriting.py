"""The commands that write a network: `convert`, `decompose`, `simplify` and `generate`."""

import os
from collections import Counter
from dataclasses import asdict, astuple
from typing import Annotated, get_args

from berge.errors import BergeError
from berge.formats import registry
from berge.formats.files import suffixes
from berge.model.model import Model
from berge.tools import generate as families
from berge.tools.cli import parameters as flags
from berge.tools.cli.activity import Activity
from berge.tools.cli.commands import BAD_INPUT
from berge.tools.cli.failures import UsageError, explanation
from berge.tools.cli.files import (
    limits_of,
    load,
    load_lowered,
    reading_of,
    report_stream,
    require_one_stdin,
    require_target,
    require_writable,
    save,
)
from berge.tools.cli.parameters import argument, option
from berge.tools.cli.terminal import json_text, printable, remark, say, say_fields, say_table
from berge.tools.naming import select_functions


def convert(
    sources: Annotated[list[str], argument("IN", "The networks; - is stdin.")],
    target: Annotated[str, argument("OUT", "The file to write, or a folder for several; - is stdout.")],
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    to: flags.To = None,
    raise_limits: flags.RaiseLimits = 1,
) -> int:
    """Write a network in another format.

    Global functions stay as they are wherever the format can declare them. Notes tell all that had to change.

    Examples:
      berge convert roster.cfn roster.wcsp.xz
      berge convert roster.cfn plain.xml --to xcsp3-cop
      berge convert *.wcsp converted/ --to cfn
    """
    reading = reading_of(from_, evidence, uai_order, raise_limits, given)
    if len(sources) == 1 and not os.path.isdir(target):
        require_target(target, to, evidence)
        save(load(sources[0], reading), target, to, raise_limits)
        return 0
    status = 0
    for source, path in zip(sources, _paths_in(target, sources, to)):
        try:
            save(load(source, reading), path, to, raise_limits)
        except (BergeError, MemoryError) as error:
            cause = explanation(error)
            remark("error", cause if cause.startswith(source) else f"{source}: {cause}")
            status = BAD_INPUT
    return status


def _paths_in(folder: str, sources: list[str], format: str | None) -> list[str]:
    """Each source's name, with the format's suffix."""
    if not os.path.isdir(folder):
        raise UsageError(f"{folder}: several files are converted into a folder, and this is none")
    if format is None or "-" in sources:
        raise UsageError("converting into a folder takes files with names, and --to FORMAT")
    chosen = registry.by_name(format)
    chosen.writer_module()
    suffix = next(entry.suffixes[0] for entry in (chosen, *registry.FORMATS) if _names_files_of(entry, chosen))
    names = [os.path.basename(source) for source in sources]
    stems = [name[: len(name) - len("".join(suffixes(name)))] for name in names]
    paths = [os.path.join(folder, stem + suffix) for stem in stems]
    path, n_sources = Counter(paths).most_common(1)[0]
    if n_sources > 1:
        raise UsageError(f"{path}: {n_sources} of the files would be written here")
    require_writable(*paths, sparing=sources)
    return paths


def _names_files_of(entry: registry.Format, chosen: registry.Format) -> bool:
    """A dialect has no suffix of its own: it takes that of the format that reads it."""
    return bool(entry.suffixes) and entry.reader == chosen.reader


def decompose(
    source: flags.Source,
    target: flags.Target,
    only: Annotated[
        list[str] | None, option("--only", "Just the functions of this name or kind; may be repeated.", metavar="NAME")
    ] = None,
    keep: Annotated[
        list[str] | None, option("--keep", "Leave the functions of this name or kind; may be repeated.", metavar="NAME")
    ] = None,
    split_tables: Annotated[bool, option("--split-tables", "Also split the tables of arity 4 and more.")] = False,
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    to: flags.To = None,
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """Rewrite global functions as tables of arity at most 3.

    New variables follow the original ones, and the minimum over them is the original cost.

    Examples:
      berge decompose roster.cfn tables.wcsp
      berge decompose roster.cfn partly.cfn --only Among
    """
    from berge import decomposition

    require_target(target, to, evidence)
    model = load_lowered(source, reading_of(from_, evidence, uai_order, raise_limits, given))
    chosen = set(select_functions(model, only) if only else range(len(model.functions)))
    chosen -= set(select_functions(model, keep or ()))
    identities, limits = {id(model.functions[k]) for k in chosen}, limits_of(raise_limits)
    with Activity(f"decomposing {source}"):
        result = decomposition.decompose(model, lambda f: id(f) in identities, split_tables=split_tables, limits=limits)
        is_acyclic = decomposition.is_berge_acyclic(result.model)
    notes = save(result.model, target, to, raise_limits)
    stream, sizes = report_stream(target), _sizes(result.model)
    if json:
        reports = [asdict(report) for report in result.reports]
        say(json_text({"functions": reports, **sizes, "berge_acyclic": is_acyclic, "notes": notes}), stream)
        return
    if result.reports:
        heading = ("function", "kind", "arity", "method", "variables", "tables", "entries", "Berge-acyclic")
        rows = [
            (name or "-", *rest, "yes" if acyclic else "no") for name, *rest, acyclic in map(astuple, result.reports)
        ]
        say_table(heading, rows, "<<><>>><", stream)
        say("", stream)
    say(f"{_change(model, result.model)}; the whole is {'' if is_acyclic else 'not '}Berge-acyclic", stream)


def _sizes(model: Model) -> dict[str, int]:
    return {"variables": len(model.variables), "tables": len(model.tables), "globals": len(model.functions)}


def _change(before: Model, after: Model) -> str:
    old = _sizes(before)
    return ", ".join(f"{what} {old[what]:,} -> {count:,}" for what, count in _sizes(after).items())


def simplify(
    source: flags.Source,
    target: Annotated[str, argument("OUT", "The smaller network. OUT.lift is written beside it.")],
    lift: Annotated[str | None, option("--lift", "Write the lift file here instead.", flags.OUTPUT, "FILE")] = None,
    json: flags.Json = False,
    from_: flags.From = None,
    evidence: flags.Evidence = None,
    given: flags.Given = None,
    uai_order: flags.TableOrder = "auto",
    to: flags.To = None,
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """Presolve a network into a smaller one with the same optimum.

    Any solver may then solve OUT, and `check --lift` turns its solution into one of IN.

    Examples:
      berge simplify big.wcsp small.wcsp
      berge solve small.wcsp --output small.sol
      berge check big.wcsp small.sol --lift small.wcsp.lift --output big.sol
    """
    import berge.tools.simplify as simplifying

    require_target(target, to)
    require_one_stdin(network=source, evidence=evidence)
    require_writable(target, lift, sparing=[source, evidence])
    with Activity(f"simplifying {source}", shown=source != "-"):
        done = simplifying.simplify(
            source,
            target,
            source_format=from_,
            target_format=to,
            limits=limits_of(raise_limits),
            evidence=evidence,
            given=given or (),
            uai_order=uai_order,
            lift_file=lift,
        )
    for note in done.notes:
        remark("note", f"{target}: {note}")
    before, after = done.before._asdict(), done.after._asdict()
    stream = report_stream(target, done.lift_path)
    if json:
        fields = {"before": before, "after": after, "steps": done.steps, "lift": done.lift_path, "notes": done.notes}
        say(json_text(fields), stream)
    else:
        steps = ", ".join(f"{step} {count:,}" for step, count in done.steps.items() if count)
        changes = {what: f"{before[what]:,} -> {after[what]:,}" for what in before}
        say_fields({**changes, "steps": steps or "none", "lift": printable(done.lift_path)}, stream)


def generate(
    family: Annotated[families.Family, argument("FAMILY", f"One of {', '.join(get_args(families.Family))}.")],
    size: Annotated[int, argument("SIZE", "The number of variables; for a nonogram, the side of its grid.")],
    target: flags.Target,
    seed: Annotated[int, option("--seed", "The same seed gives the same instance.", metavar="N", min=0)] = 0,
    to: flags.To = None,
    raise_limits: flags.RaiseLimits = 1,
) -> None:
    """Write a random instance of a benchmark family.

    The families are those of Allouche et al., Artificial Intelligence 238, 2016.

    Examples:
      berge generate nonogram 12 puzzle.cfn --seed 3
      berge generate car 16 - --to wcsp
    """
    require_target(target, to)
    save(families.generate(family, size, seed, limits_of(raise_limits)), target, to, raise_limits)
