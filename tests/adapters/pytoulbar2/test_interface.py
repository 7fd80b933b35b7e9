"""The adapter has the names, the parameters and the options of the real package."""

import inspect
import subprocess
import sys

import pytest
import pytoulbar2

import berge.adapters.pytoulbar2 as adapter
from berge.adapters.pytoulbar2 import options
from support.pytoulbar2_scripts import on_real

METHODS = [
    (kind, name)
    for kind in ("CFN", "MultiCFN")
    for name in vars(getattr(pytoulbar2, kind))
    if name == "__init__" or not name.startswith("_")
]


def parameters(module, kind, name):
    signature = inspect.signature(getattr(getattr(module, kind), name))
    return [(each.name, each.kind, repr(each.default)) for each in signature.parameters.values()]


@pytest.mark.parametrize(("kind", "name"), METHODS)
def test_methods_have_the_same_parameters(kind, name):
    assert parameters(adapter, kind, name) == parameters(pytoulbar2, kind, name)


def test_attributes_and_module_names():
    def script(tb):
        return {*vars(tb.CFN()), *vars(tb.MultiCFN())} - {"comm", "rank"}

    assert on_real(script) <= script(adapter)
    assert adapter.pytoulbar2.CFN is adapter.CFN and adapter.tb2 is adapter.pytb2
    assert {"CFN", "MultiCFN", "tb2"} <= set(adapter.__all__)


def test_every_option_is_known_with_its_default():
    unreadable = {"LcLevel", "vnsNeighborVarHeur", "version", "startCpuTime", "startRealTime"}

    def script(tb, names):
        option = tb.CFN().Option
        return {name: callable(value := getattr(option, name)) or value for name in names - unreadable}

    names = {name for name in dir(pytoulbar2.tb2.option) if not name.startswith("_")}
    tables = [*options.HONOURED, *options.IGNORED, *options.REFUSED]
    assert script(adapter, names) == on_real(script, names)
    assert unreadable <= set(tables) <= names and len(set(tables)) == len(tables)


def test_the_real_package_is_not_needed():
    script = (
        "import sys; sys.modules['pytoulbar2'] = None; import berge.adapters.pytoulbar2 as tb;"
        "assert tb.CFN().Solve() == ([], 0.0, 1)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
