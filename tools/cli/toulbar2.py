"""Command lines typed as for toulbar2: its flags get an error that names berge's way, and its .evid files are taken."""

import re
from collections.abc import Sequence

from berge.formats.files import suffixes
from berge.tools.cli.commands import COMMANDS
from berge.tools.cli.failures import UsageError
from berge.tools.cli.shortcut import flags_of

_CHOOSES = "berge chooses this itself, so leave it out; see --consistency, --search and --no-presolve"
# toulbar2's flags, the word that stands for a missing value, and berge's way, in which {} is the value.
_WAYS = (
    ("-timer", "SECONDS", "use --time-limit {}"),
    ("-ub", "COST", "use --ub {}"),
    ("-w", "FILE", "use --output {}, and --style for names or pairs"),
    ("-s --show", "", "the solution is always shown; --output FILE saves it, and --style says how"),
    ("-a", "", "use `berge solutions FILE` to list the solutions, or `berge count FILE` to count them"),
    ("-D", "", "use `berge count FILE`, which is exact"),
    ("-div", "D", "use `berge diverse FILE K --distance {}`"),
    ("-x", "", "use --hint FILE to start from a solution, `berge check` to cost one, or --given X=V to fix values"),
    ("-opt", "", "use `berge check FILE SOLUTION`"),
    ("-z --save", "", "use `berge convert IN OUT`, or `berge simplify IN OUT` for the presolved network"),
    ("--stdin", "FORMAT", "use - as the file, with --from {}"),
    ("-seed", "N", "use --seed {}"),
    ("-bt", "N", "use --node-limit {}, which counts nodes and not backtracks"),
    ("-rgap", "G", "use --gap {}"),
    ("-agap", "", "use --gap G, which is relative to the cost"),
    ("-nopre", "", "use --no-presolve"),
    ("-A", "", "use --consistency vac"),
    ("-k", "", "use --consistency nc, gac, fdgac or edgac"),
    ("-B", "", "use --search tree for a tree decomposition, and else --search dfs or hbfs"),
    ("-hbfs -bfs", "", "use --search hbfs, or --search dfs to turn it off"),
    ("-open", "", "use --memory-limit SIZE"),
    ("-random", "", "use `berge generate FAMILY SIZE OUT`"),
    ("-v", "", "progress is always shown; use --json for the answer alone, or `berge --version` for the version"),
    ("-help -?", "", "use --help"),
    ("-precision -C -qpmult", "", "costs keep the units and decimals of the file, so leave it out"),
    ("-logz -epsilon", "", "use `berge infer FILE`"),
    ("-O -V -L -l -e -p -f -n -c -d -b -q -m -i -j -r -E -F -M -S -T -P -R -X", "", _CHOOSES),
    ("-dee -dec -vns -dgvns -pils -lrbcd -rasps -vacint -vacthr -vaclin -trws -mst -svo -mvo -solr", "", _CHOOSES),
    ("-sortd -sortc -var -hve -pwc -amo -kpdp -hbfsmin -hbfsmax -sopen -kmin -kmax -ldsmin -ldsmax", "", _CHOOSES),
)
_REFUSED_BY_BOTH = ("-opt", "-random")
_FLAG = re.compile(r"(--?[A-Za-z?][\w-]*|-\?)(?:=(.*)|:)?", re.S)


def translated(words: Sequence[str]) -> list[str]:
    """The line, with an evidence file among the arguments given to --evidence. A flag of toulbar2's is refused."""
    if not words:
        return []
    is_command = words[0] in COMMANDS
    own = flags_of(words[0]) if is_command else {}
    result, arguments = list(words), []
    places = iter(range(is_command, len(words)))
    for k in places:
        word = words[k]
        if word == "--":
            break
        if word in own:
            if own[word][1] is not bool:
                next(places, None)
        elif word.startswith("-") and word != "-":
            _refuse_foreign(word, [flag for flag in own if flag.startswith("--")])
        else:
            arguments.append(k)
    evidence = [k for k in arguments[1:] if suffixes(words[k])[0] == ".evid"]
    if evidence and "--evidence" in own:
        is_given = any(word.partition("=")[0] == "--evidence" for word in words)
        if is_given or len(evidence) > 1 or (words[0] in ("solve", "convert") and evidence[0] != arguments[1]):
            raise UsageError(f"{words[evidence[-1]]}: give one evidence file, with --evidence FILE")
        result[evidence[0] : evidence[0] + 1] = ["--evidence", words[evidence[0]]]
    return result


def _refuse_foreign(word: str, long_flags: Sequence[str]) -> None:
    """Typer would split `-opt` or `-output=x` into berge's `-o` and a file's name."""
    found = _FLAG.fullmatch(word)
    if found is None:
        return
    flag, value = found.groups()
    for flags, placeholder, way in _WAYS:
        if flag in flags.split():
            if flag == "-w" and value in ("1", "2", "3"):  # a style, and no file's name
                value = None
            other = "" if flag in _REFUSED_BY_BOTH else " (`berge-toulbar2` takes toulbar2's flags)"
            raise UsageError(f"{word} is a flag of toulbar2; {way.format(value or placeholder)}{other}")
    if flag in ("-t", "-o") and word != flag:
        meant = "--time-limit SECONDS" if flag == "-t" else "--output FILE"
        raise UsageError(f"{word} is written as for toulbar2; in berge, {flag} and a space stand for {meant}")
    if f"-{flag}" in long_flags:
        raise UsageError(f"{word} needs two dashes: -{word}")
