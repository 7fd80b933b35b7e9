"""Every flag of toulbar2 1.4, and how a command line splits into flags and files."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from berge import BergeError

# The kinds of file, with their suffixes. A flag such as `--cfn_ext=.json` changes one.
PROBLEM_SUFFIXES = {
    "wcsp": ".wcsp", "cfn": ".cfn", "uai": ".uai", "uai_log": ".LG", "wcnf": ".wcnf", "cnf": ".cnf", "qpbo": ".qpbo",
    "opb": ".opb", "wbo": ".wbo", "lp": ".lp", "wcspXML": ".xml",
}  # fmt: skip
_OTHER_SUFFIXES = {
    "evid": ".evid", "sol": ".sol", "ub": ".ub", "order": ".order", "treedec": ".cov", "clusterdec": ".dec",
    "pre": ".pre", "map": ".map", "bep": ".bep",
}  # fmt: skip
# By flag, the kind of file and its suffix.
SUFFIX_FLAGS = {f"--{kind}_ext": (kind, suffix) for kind, suffix in _OTHER_SUFFIXES.items()} | {
    f"--{kind[:3] + packing + kind[3:] if kind == 'uai_log' else kind + packing}_ext": (kind, f"{suffix}{dot}{packing}")
    for kind, suffix in PROBLEM_SUFFIXES.items()
    for dot, packing in (("", ""), (".", "gz"), (".", "bz2"), (".", "xz"))
}

# In these lists, `-a=` needs a value, `-a[=]` may have one, and `-a` has none.
HONOURED = """
    -h -? -help --help -v[=] -s[=] --show[=] -w[=] -a[=] -D -div= -logz -ub= -x[=] -z[=] --save= --stdin[=] -timer=
    -bt[=] -best= --best= -agap= -rgap[=] -seed= -precision= -qpmult= --threads= --uai-order=
"""
# Honoured or refused, as their values and the other flags decide.
CONDITIONAL = "-C= -var[=] -sigma= --sigma="
# They steer toulbar2's search, and no more.
IGNORED = """
    -b -binaryBranching -no--b -no--binaryBranching -c -no--c --lastConflict--off -d[=] -q[=] -m[=] -svo -mvo -sortd
    -sortc= -solr -bisupport[=] -learning -Z[=] -epsilon= -card
    -e[=] -p[=] -t[=] -f[=] -n[=] -dec -nopre -rdac[=] -hve[=] -pwc[=] -minqual -mst -amo[=] -kpdp[=] -camb[=] -dee[=]
    -k= -o -M[=] -S[=] -glb[=] -trws[=] --trws-accuracy= --trws-order --trws-n-iters= --trws-n-iters-no-change=
    --trws-n-iters-compute-ub=
    -A[=] -V[=] -T= -P= -vaclin -vacint[=] -strictAC[=] -sac[=] -vacthr -VACthreshold -rasps[=] -RINS[=] -rins[=]
    -raspsdeg= -RINSangle[=] -auto[=] -raspsini -RINSreset -raspslds[=]
    -l[=] -L[=] -hbfs[=] -bfs[=] -open= -hbfsmin= -hbfsmax= -sopen[=] -burst -ai[=] -i[=] -pils[=] -lrbcd[=] -lrBCD[=]
    -B= --search= -O= -R= --RootCluster= -root= -RootHeu= -minheight -ReHeight -j= -r= --maxSepSize=
    -X= -E[=] -F[=] -LF=
    -vns[=] --vns[=] -dgvns[=] --dgvns[=] --cpdgvns -radgvns --radgvns --rsdgvns --plimit --decfile= -vnsini= -ldsini=
    --solution-init= -ldsmin= -ldsmax= -ldsinc= -kmin= --kinit= -kmax= --kmax= -kinc= --strategy --synch
    -divm= -divmethod= -mdd= -divwidth= -mddh= -divrelax=
"""
REFUSED = {
    "-bilevel": "berge does no bilevel optimisation",
    "-I=": "berge solves whole networks, and not a subtree of toulbar2's clusters",
    "-eps[=]": "berge lists no open nodes; `berge solve --cluster` shares out a search",
    "-random=": "berge cannot draw the networks that toulbar2 would; see `berge generate`",
    "-opt": "it debugs toulbar2; `berge check` costs a solution",
    "--treedec": "berge reports no tree decomposition",
    "--foutput=": "berge keeps no log of neighbourhoods",
    "-g -u= -bayes -genoError= -pequal -probdata -problist[=]": "berge reads no pedigrees",
}


class UsageError(BergeError):
    """The command line cannot be carried out."""


class Flag(NamedTuple):
    name: str  # in full; with a colon at the end if it turns something off
    value: str | None

    def __str__(self) -> str:
        return self.name if self.value is None else f"{self.name}={self.value}"


def _forms(listing: str) -> dict[str, str]:
    """By name, what follows it in the lists."""
    return {(name := word.rstrip("[=]")): word[len(name) :] for word in listing.split()}


FORMS = _forms(" ".join([HONOURED, CONDITIONAL, IGNORED, *REFUSED])) | dict.fromkeys(SUFFIX_FLAGS, "=")
_REASONS = {name: reason for listing, reason in REFUSED.items() for name in _forms(listing)}
_CAN_BE_OFF = {*_forms(IGNORED), "-x", "-bt", "-bilevel"}


def split(words: Sequence[str]) -> tuple[list[Flag], list[str]]:
    """The flags, and the other arguments. As in toulbar2, the start of a flag will do if no other flag starts so."""
    flags, arguments = [], []
    remaining = iter(words)
    for word in remaining:
        if word.startswith("-"):
            flags.append(_flag(word, remaining))
        else:
            arguments.append(word)
    return flags, arguments


def _flag(word: str, remaining: Iterator[str]) -> Flag:
    typed, equals, value = word.partition("=")
    name = _completed(typed.removesuffix(":"))
    if typed.endswith(":"):
        if name not in _CAN_BE_OFF:
            raise UsageError(f"{word}: {name} cannot be turned off")
        return Flag(f"{name}:", None)
    if name in _REASONS:
        raise UsageError(f"{name} is refused: {_REASONS[name]}")
    if equals and not FORMS[name]:
        raise UsageError(f"{word}: {name} takes no value")
    if equals or FORMS[name] != "=":
        return Flag(name, value if equals else None)
    following = next(remaining, None)
    if following is None or (following.startswith("-") and not following[1:2].isdigit()):
        raise UsageError(f"{name} needs a value, as in {name}=VALUE")
    return Flag(name, following)


def _completed(typed: str) -> str:
    if typed in FORMS:
        return typed
    is_long = typed.startswith("--")
    names = [name for name in FORMS if typed.strip("-") and name.startswith(typed) and name.startswith("--") == is_long]
    if len(names) > 1:
        raise UsageError(f"{typed} could be any of {', '.join(sorted(names))}")
    if not names:
        raise UsageError(f"{typed} is no flag of toulbar2; -help lists them")
    return names[0]
