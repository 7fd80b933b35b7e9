import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from berge.lowering.builder import Builder

# BERGE_EXAMPLES multiplies the number of examples of each property. CI sets it to 3.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=20 * int(os.environ.get("BERGE_EXAMPLES", 1)),
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("long", settings.get_profile("seeded"), derandomize=False, max_examples=3000)
settings.load_profile("seeded")

THRESHOLDS = ["SMALL_TABLE", "PAIR_TABLE", "STARRED_TABLE", "AUTOMATON", "LOAD_PROFILE", "SMALL_DOMAIN"]


def pytest_collection_finish():
    """Keep the garbage collector from walking the imported modules and the collected tests again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(params=["tabulated", "mixed", "flattened"])
def forms(request, monkeypatch):
    """Make tiny constraints take the forms that large ones do."""
    lowered = {"tabulated": {}, "mixed": {"SMALL_TABLE": 4, "PAIR_TABLE": 9}, "flattened": dict.fromkeys(THRESHOLDS, 1)}
    for name, value in lowered[request.param].items():
        monkeypatch.setattr(Builder, name, value)
