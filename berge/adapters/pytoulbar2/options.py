"""toulbar2's options. Each is honoured, ignored because it only tunes the search, or refused by name."""

import math
from typing import Any

from berge.adapters.pytoulbar2.errors import UnsupportedError
from berge.adapters.pytoulbar2.units import MAX_COST

NO_LIMIT = 2**63 - 1


def _defaults(*rows: tuple[object, str]) -> dict[str, object]:
    return {name: default for default, names in rows for name in names.split()}


HONOURED = _defaults(
    (0, "absgap allSolutions decimalPoint divBound divNbSol showSolutions vnsOptimum"),
    (1, "seed"),
    (-1, "verbose"),
    (NO_LIMIT, "backtrackLimit"),
    (0.0, "markov_log relgap"),
    (1.0, "NormFactor"),
    (-math.inf, "logZ"),
    (False, "isZ"),
    ("", "evidence_file externalUB vnsOptimumS"),
    ("0", "absgapstr"),
)
IGNORED = _defaults(
    (False, "Berge_Dec FullEAC MSTDAC QueueComplexity RASPSreset Static_variable_ordering VACthreshold learning"),
    (False, "limited parallel reduceHeight showHidden sortDomains trwsOrder uaieval verifyOpt"),
    (False, "vnsNeighborChange vnsNeighborSizeSync vnsParallelLimit vnsParallelSync"),
    (False, "bayesian bz2 cfn gz lp opb qpbo wcnf xmlcop xmlflag xz"),  # berge tells formats apart by itself
    (True, "VAClin binaryBranching costfuncSeparate lastConflict pwcMinimalDualGraph solutionBasedPhaseSaving"),
    (0, "GilmoreLawler ReducedCostsFiltering btdMode debug divMethod divRelax divWidth elimSpaceMaxMB hve lds"),
    (0, "minProperVarSize minsumDiffusion preprocessTernaryRPC pwc rootHeuristic searchMethod singletonConsistency"),
    (0, "sortBFS splitClusterMaxSize uai useRASPS vac vnsKcur vnsKmax vnsNeighborVarHeur weightedTightness"),
    (1, "DEE costThreshold costThresholdPre dichotomicBranching hbfs preprocessFunctional vacValueHeuristic vnsLDSmin"),
    (-1, "addAMOConstraints btdRootCluster elimDegree_preprocessing hbfsCPLimit hbfsOpenNodeLimit maxSeparatorSize"),
    (-1, "restart vnsLDScur vnsLDSmax"),
    (-2, "knapsackDP"),
    (-4, "vnsInitSol"),
    (2, "vnsLDSinc"),
    (3, "elimDegree"),
    (4, "LcLevel vnsKinc vnsKmin"),
    (5, "trwsNIterNoChange"),
    (10, "RASPSangle constrOrdering dichotomicBranchingSize hbfsBeta preprocessNary"),
    (20, "hbfsAlpha"),
    (100, "trwsNIterComputeUb"),
    (1000, "RASPSnbBacktracks trwsNIter"),
    (10_000, "maxEACIter"),
    (32_768, "hbfsGlobalLimit"),
    (1_000_000, "weightedDegree"),
    (MAX_COST, "verifiedOptimum"),
    (0.0, "bisupport boostingBTD startCpuTime startRealTime startRealTimeAfterPreProcessing"),
    (-1.0, "trwsAccuracy"),
    (1e-4, "singletonAccuracy"),
    (1e-9, "epsilon"),
    (-math.inf, "logU logepsilon"),
    ("", "clusterFile costThresholdPreS costThresholdS incop_cmd lrBCD_cmd pils_cmd"),
    ("berge", "version"),
)
# These may be read, and set to their defaults.
REFUSED = _defaults(
    (False, "approximateCountingBTD cardinality dumpOriginalAfterPreprocessing resolution_Update"),
    (0, "bilevel deltaUb dumpWCSP eps nbDecisionVars"),
    (-1, "btdSubTree"),
    (7, "resolution"),
    (0.0, "sigma"),
    (0.05, "errorg"),
    (2.0, "qpboQuadraticCoefMultiplier"),
    ("", "problemsaved_filename stdin_format"),
    ("sol", "solution_uai_filename"),
    ("subproblems.txt", "epsFilename"),
    ((), "costMultiplierBLP decimalPointBLP initialLbBLP initialUbBLP negCostBLP"),
)


class SharedOptions:
    """`tb2.option`, which belongs to no model and keeps nothing. It takes only what cannot change an answer."""

    def __getattr__(self, name: str) -> Any:
        for table in (HONOURED, IGNORED, REFUSED):
            if name in table:
                return [] if table[name] == () else table[name]
        raise UnsupportedError(f"toulbar2 has no option {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        if name in IGNORED or name in ("verbose", "seed") or value == getattr(self, name):
            return
        if name in HONOURED:
            raise UnsupportedError(f"each model has its own options in berge: set model.Option.{name}")
        raise UnsupportedError(f"berge does not support the option {name} = {value!r}")

    def setVarOrder(self, order: str) -> None:
        """Ignored: berge orders the variables by itself."""

    def getVarOrder(self) -> str:
        return ""


class Options(SharedOptions):
    """`model.Option`."""

    solution_path = ""
    solution_style = 1

    def __setattr__(self, name: str, value: Any) -> None:
        if name in HONOURED or name in IGNORED or name in ("solution_path", "solution_style"):
            self.__dict__[name] = value
        else:
            super().__setattr__(name, value)

    def writeSolution(self, target: str) -> None:
        """Name the file for solutions or, with a digit, its style."""
        if target in ("1", "2", "3"):
            self.solution_style = int(target)
        else:
            self.solution_path = target

    def closeSolution(self) -> None:
        self.solution_path, self.solution_style = "", 1
