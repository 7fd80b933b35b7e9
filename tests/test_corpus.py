"""Other people's files with known answers, from `../shared/corpus`, read and solved in this process."""

import csv
import math
import random
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest

import berge
from berge import formats
from berge.errors import BergeError
from berge.solver.options import Options
from berge.solver.queries.solving import solve
from support import CORPUS, needs_corpus, portion

QUICK = 0.2  # seconds that toulbar2 needs, as the corpus records them

pytestmark = [
    needs_corpus,
    pytest.mark.filterwarnings("ignore::berge.errors.BergeWarning"),
]


class Case(NamedTuple):
    path: Path
    status: str
    optimum: Decimal | None


def cases(folder):
    if not CORPUS.is_dir():
        return []
    rows = csv.DictReader((CORPUS / folder / "expected.tsv").read_text().splitlines(), delimiter="\t")
    return [
        Case(
            CORPUS / folder / row["file"],
            row["status"],
            Decimal(row["optimum"]) if row["status"] == "optimal" else None,
        )
        for row in rows
        if float(row.get("peer_seconds") or 0) <= QUICK
    ]


TINY, PUBLIC = cases("semantics"), cases("toulbar2") + cases("real")
SETTINGS = [
    {},
    *(
        {"consistency": level, "search": search}
        for level in ("nc", "gac", "fdgac", "edgac")
        for search in ("dfs", "hbfs")
    ),
    *({"consistency": level} for level in ("vac", "dual")),
    *({"globals": approach} for approach in ("dag", "flow", "network")),
    {"search": "tree"},
]


def answer(model, **settings):
    """The status, the reported cost, and the cost of the reported solution by the definitions."""
    try:
        outcome = solve(model, Options(threads=1, time_limit=120, **settings))
    except BergeError as error:
        return str(error)
    if outcome.indices is None:
        return outcome.status, None, None
    return outcome.status, model.units.outer(outcome.cost), model.units.outer(model.cost(outcome.indices))


def expected(case):
    return case.status, case.optimum, case.optimum


def wrong(answers):
    return {file_name(case): found for case, found in answers.items() if found != expected(case)}


def file_name(case):
    return case.path.name


@pytest.mark.parametrize("case", TINY, ids=file_name)
def test_every_assignment_costs_what_the_corpus_says(case):
    network = berge.read(case.path)
    for line in Path(f"{case.path}.costs").read_text().splitlines():
        *indices, cost = line.split()
        assert network.cost([int(index) for index in indices]) == (math.inf if cost == "inf" else Decimal(cost)), line


@pytest.fixture(scope="module")
def tiny_models():
    return {case: formats.read(case.path) for case in TINY}


@pytest.mark.parametrize("presolve", [True, False], ids=["presolved", "as written"])  # presolve settles most alone
@pytest.mark.parametrize("settings", SETTINGS, ids=lambda settings: " ".join(settings.values()) or "auto")
def test_tiny_files_are_solved(tiny_models, settings, presolve):
    models = portion(tiny_models.items(), SETTINGS.index(settings) + presolve)
    answers = {case: answer(model, presolve=presolve, **settings) for case, model in models}
    assert wrong(answers) == {}


@pytest.mark.parametrize("case", PUBLIC, ids=file_name)
def test_public_files_are_solved(case):
    assert answer(formats.read(case.path)) == expected(case)


def test_one_process_gives_the_same_answers_shuffled_and_from_four_threads():
    shuffled = random.Random(0).sample(TINY + PUBLIC, len(TINY + PUBLIC))
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda case: answer(formats.read(case.path)), shuffled))
    assert wrong(dict(zip(shuffled, answers))) == {}
