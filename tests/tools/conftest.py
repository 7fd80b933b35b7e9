import json
import shutil
from decimal import Decimal
from typing import NamedTuple

import pytest

from berge.tools.cli import run
from support import ROOT


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def objects(self):
        return [json.loads(line, parse_float=Decimal) for line in self.out.splitlines()]

    @property
    def object(self):
        (only,) = self.objects
        return only

    def refused(self, cause):
        """Whether the command ended with one error line, which gives this cause."""
        (line,) = self.err.splitlines()
        return self.status == 2 and line.startswith("error: ") and cause in line


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with a copy of every instance."""
    shutil.copytree(ROOT / "instances", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(folder, capsys):
    """Runs a command line in this process."""

    def call(line, *more):
        status = run([*line.split(), *map(str, more)])
        return Done(status, *capsys.readouterr())

    return call
