"""The adapters use only what `berge` exports."""

import ast

import pytest

import berge
from support import ROOT

FOLDER = ROOT / "berge" / "adapters"
NETWORKS_OWN = {name for name in [*dir(berge.Network()), "_model"] if name.startswith("_") and not name.endswith("__")}


def private_uses(source):
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names = [f"{'berge.' * bool(node.level)}{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id == "berge":
            names = [f"berge.{node.attr}"]
        elif isinstance(node, ast.Attribute) and node.attr in NETWORKS_OWN and ast.unparse(node.value) != "self":
            yield ast.unparse(node)
        for package, part, *_ in (name.split(".") for name in names if "." in name):
            if package == "berge" and part not in [*berge.__all__, "adapters"]:
                yield f"berge.{part}"


@pytest.mark.parametrize("path", sorted(FOLDER.rglob("*.py")), ids=lambda path: str(path.relative_to(FOLDER)))
def test_only_public_names_are_used(path):
    assert list(private_uses(path.read_text())) == []


def test_private_uses_are_seen():
    source = "import berge.model\nfrom berge import Network, solver\nberge.formats.read\nnetwork._model\nberge.solve"
    assert sorted(private_uses(source)) == ["berge.formats", "berge.model", "berge.solver", "network._model"]
