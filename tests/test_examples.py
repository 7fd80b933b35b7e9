"""Each script of `examples/` runs, and ends as it should. CP-SAT, toulbar2 or brute force gave these answers too."""

import runpy

import pytest

from support import ROOT

LAST_LINES = {
    "roster.py": "optimal: penalty 16",
    "job_shop.py": "optimal: 400 minutes",
    "frequency_assignment.py": "retune 7: interference  94",
    "diagnosis.py": "most probable (35.8%): scaled boiler",
    "max_cut.py": "optimal: 1663.8 of 2709.9 is cut",
}


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_example(path, capsys):
    runpy.run_path(str(path), run_name="__main__")
    assert capsys.readouterr().out.splitlines()[-1].startswith(LAST_LINES[path.name])
