"""The text of -help."""

import textwrap

from berge.adapters.toulbar2_command.flags import IGNORED, PROBLEM_SUFFIXES, REFUSED

_USAGE = """\
usage: berge-toulbar2 [FLAG ...] PROBLEM [FILE ...]

Solves with berge, and takes the flags and prints the lines of toulbar2 1.4.

Files go by their suffixes; --cfn_ext=.json and its like change one.
  {suffixes}
                    the problem, perhaps with .gz, .bz2 or .xz; several wcsp, cfn or xml files are added up
  .evid .sol .ub    evidence; a solution to start from; an upper bound
  .order .cov .dec  ignored

The problem
  --stdin[=FORMAT]  read it from standard input, as cfn by default
  -ub=COST          only solutions strictly better than this count
  -x=,0=1,2#0       assign (=), remove (#) or bound (<, >) values; variables and values by number or name
  -x:               only solutions strictly better than that of the .sol file count
  -precision=N      the costs of uai and LG files are energies times about 10^N (7); those of cfn keep N decimals
  -qpmult=K         the factor on the quadratic terms of a qpbo file (2)
  --uai-order=NAME  berge's own flag: auto, standard, pgmpy or pyagrum

The question, by default the optimum
  -a[=N], -D        count the solutions, or list them with -s or -w; stop after N
  -a=N -div=D       N solutions, each the best that differs from all earlier ones on D variables
  -logz             the logarithm of the partition function
  -x                the cost of the solution in the file `sol`
  -z[=FILE] -z=3    write the problem as wcsp, or as cfn, and stop; --save=FILE names the file too

The search
  -timer=SECONDS    stop after this much wall time
  -bt[=N]           stop after about N backtracks (10000)
  -best=COST        stop at a solution that is at least this good
  -agap=COST        stop once the bound is this close; -rgap[=FRACTION] is relative (0.0001)
  -seed=N           the seed of all random choices; a negative one is drawn at random
  --threads=N       berge's own flag (1)

The output
  -s[=STYLE]        show each solution: 1 value numbers, 2 value names, 3 variable and value names
  -w[=FILE]         write the best solution, or all, to FILE or `sol`; -w=STYLE sets the style
  -v=-1             print only what -s and -logz ask for

Ignored, also with a colon at the end, since they only steer toulbar2's search:
{ignored}

Refused:
{refused}
  -sigma above 0; -C unless whole; -var with -a, -div or -logz; -precision that would round opb, qpbo or lp costs"""


def usage() -> str:
    return _USAGE.format(
        suffixes=" ".join(PROBLEM_SUFFIXES.values()), ignored=_wrapped(IGNORED), refused=_wrapped(" ".join(REFUSED))
    )


def _wrapped(listing: str) -> str:
    names = " ".join(word.rstrip("[=]") for word in listing.split())
    return textwrap.fill(names, 116, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
