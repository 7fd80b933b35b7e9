"""Every example of the README and the docs runs, in the order of its page, in a folder that holds `instances/`.

`python` blocks share one namespace, and `pycon` blocks are doctests in it. In `console` blocks, each `$` line must
succeed and print the lines under it, if there are any: `...` matches anything, and so do times and search counts.
The recipe for a new global changes the package, so it has its own test in `functions/test_recipe.py`.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RECIPE = ROOT / "docs" / "adding-a-global.md"
FENCE = re.compile(r"^(?P<indent> *)```(?P<language>\w*)\n(?P<code>.*?)^(?P=indent)```$", re.M | re.S)
COMMAND = re.compile(r"^\$ (?P<line>(?:.*\\\n)*.*)\n(?P<shown>(?:(?!\$ ).*\n)*)", re.M)
VARYING = re.compile(r'[\d.]+ s\b|[\d,]+ (?:node|backtrack)s?\b|\b(?:nodes|backtracks|seconds)"?:? [\d][\d.,e-]*')


def examples(page):
    text = page.read_text(encoding="utf-8")
    return [
        (block["language"], textwrap.dedent(block["code"]), text.count("\n", 0, block.start()) + 1)
        for block in FENCE.finditer(text)
        if block["language"] in ("python", "pycon", "console")
    ]


def shows(shown, printed):
    pieces = (re.escape("".join(piece.split())) for piece in VARYING.sub("...", shown).split("..."))
    return re.fullmatch(".*".join(pieces), "".join(printed.split())) is not None


def run_console(code):
    assert code.startswith("$ "), "a console block starts with a command"
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for line, shown in COMMAND.findall(code):
        done = subprocess.run(
            ["bash", "-c", line],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=120,
        )
        assert done.returncode == 0, f"$ {line}\n{done.stdout}"
        assert not shown.strip() or shows(shown, done.stdout), f"$ {line}\n{done.stdout}"


@pytest.mark.skipif(shutil.which("bash") is None, reason="the examples are written for bash")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page) and page != RECIPE], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, code, line in examples(page):
        if language == "console":
            run_console(code)
        elif language == "python":
            exec(compile("\n" * line + code, str(page), "exec"), namespace)
        else:
            session = doctest.DocTestParser().get_doctest(code, namespace, page.name, str(page), line)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert runner.run(session, clear_globs=False).failed == 0
            namespace |= session.globs


def anchors(page):
    """As GitHub makes them from the headings: lower case, no punctuation, and a hyphen for each space."""
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    for link in re.findall(r"\]\((?!\w+://)([^)]+)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    assert list(broken_links(page)) == []


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "a.md"
    page.write_text(
        "# One, `two`\n```sh\n# code\n```\n[a](#one-two) [b](a.md#one-two) [c](#code) [d](b.md) [e](a.md#x)"
    )
    assert list(broken_links(page)) == ["#code", "b.md", "a.md#x"]


def test_shown_output_is_really_compared():
    assert shows("cost 7\nsearch 3 nodes, 0.01 s\n...", "cost   7\nsearch 1 node, 2.5 s\nmore")
    assert not shows("cost 7\n", "cost 71\n")
    assert not shows("status optimal\n...", "status feasible\ncost 7\n")
