"""Runs scripts that were written for pytoulbar2: `import berge.adapters.pytoulbar2 as pytoulbar2`.

`CFN` and `MultiCFN` have the methods of pytoulbar2 1.4. The real package is not needed.
"""

import sys

from berge.adapters.pytoulbar2 import pytb2
from berge.adapters.pytoulbar2.cfn import CFN
from berge.adapters.pytoulbar2.errors import Contradiction, InternalError, SolverOut, UnsupportedError
from berge.adapters.pytoulbar2.multi import MultiCFN

# The other names under which the real package offers its compiled module, and itself.
tb2 = pytb2
pytoulbar2 = sys.modules[__name__]

__version__ = "1.4.0.0"  # of the interface
__toulbar2_version__ = "1.4.0"

__all__ = ["CFN", "Contradiction", "InternalError", "MultiCFN", "SolverOut", "UnsupportedError", "pytb2", "tb2"]
