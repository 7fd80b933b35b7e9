"""A dimod sampler that proves its answers. Importing this module imports dimod."""

import math
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

import berge

try:
    import dimod
except ModuleNotFoundError as error:
    if error.name != "dimod":
        raise
    raise berge.MissingExtraError("BergeSampler", "dimod") from None

__all__ = ["BergeSampler"]

_MOST_DECIMALS = 9  # biases with no more are taken as they were typed
_TOTAL_BITS = 48  # of the sum of the scaled biases' sizes, which floats then hold exactly


class BergeSampler(dimod.Sampler):
    """Finds the lowest energies of a binary quadratic model, spin or binary."""

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {"num_reads": [], "time_limit": [], "seed": [], "threads": []}

    @property
    def properties(self) -> dict[str, Any]:
        return {"version": berge.__version__}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        num_reads: int = 1,
        time_limit: float | None = None,
        seed: int | None = None,
        threads: int | None = None,
        **kwargs: Any,
    ) -> dimod.SampleSet:
        """The `num_reads` best distinct samples, or all if there are fewer, with their energies in `bqm`.

        `info["proved"]` is false if `time_limit`, in seconds, or Ctrl-C came first; there is then one sample, the best
        found. Biases are scaled to integers, which moves no energy by more than `info["scaling_error"]`.
        """
        self.remove_unknown_kwargs(**kwargs)
        if isinstance(num_reads, bool) or not isinstance(num_reads, int | np.integer) or num_reads < 1:
            raise berge.ModelError(f"num_reads must be an integer of at least 1, not {num_reads!r}")
        started, labels, values = time.perf_counter(), list(bqm.variables), sorted(bqm.vartype.value)
        network, error = _scaled_network(bqm, labels, values)
        settings: dict[str, Any] = {"seed": seed, "threads": threads}
        # Any assignment is a solution, so with this hint there is a sample whatever the limit.
        hint = {variable.name: 0 for variable in network.variables}
        result = berge.solve(network, hint=hint, time_limit=time_limit, **settings)
        rows, proved = [result.indices], result.status == "optimal"
        if proved and num_reads > 1:
            left = None if time_limit is None else max(0.0, time_limit - (time.perf_counter() - started))
            try:
                rows = [solution.indices for solution in berge.best(network, num_reads, time_limit=left, **settings)]
            except (berge.LimitError, KeyboardInterrupt):
                proved = False
        info = {"proved": proved, "scaling_error": error}
        samples = np.array(values, np.int8)[np.array(rows, np.intp).reshape(len(rows), len(labels))]
        return dimod.SampleSet.from_samples_bqm((samples, labels), bqm, info=info)


def _scaled_network(bqm: Any, labels: list[Any], values: list[int]) -> tuple[berge.Network, float]:
    """A network whose totals are the energies, less the offset, times a scale; and the error in energy."""
    linear, (rows, columns, quadratic), _ = bqm.to_numpy_vectors(labels)
    biases = np.concatenate([linear, quadratic]).astype(np.float64)
    if not np.isfinite(biases).all():
        raise berge.ModelError("every bias must be a finite number")
    whole, error = _as_integers(biases)
    network = berge.Network()
    network.add_variables([f"x{x}" for x in range(len(labels))], 2)
    network.add_tables(np.arange(len(labels))[:, None], np.multiply.outer(whole[: len(labels)], values))
    products = np.multiply.outer(whole[len(labels) :], np.outer(values, values))
    network.add_tables(np.column_stack([rows, columns]), products)
    return network, error


def _as_integers(biases: NDArray[np.float64]) -> tuple[NDArray[np.int64], float]:
    """The biases times a scale and rounded; and a bound on the sum of what rounding changed, in their units."""
    # Every bias is below 2^exponent in size, and their sum below 2^bits.
    exponent = math.frexp(np.abs(biases).max(initial=0))[1]
    bits = exponent + math.frexp(np.abs(np.ldexp(biases, -exponent)).sum())[1]
    for decimals in range(_MOST_DECIMALS + 1):
        if bits + decimals * math.log2(10) > _TOTAL_BITS:
            break
        whole = np.rint(biases * 10**decimals)
        if (whole / 10**decimals == biases).all():
            return whole.astype(np.int64), 0.0
    shift = _TOTAL_BITS - bits
    whole = np.rint(np.ldexp(biases, shift))
    error = math.fsum(np.abs(biases - np.ldexp(whole, -shift)))
    return whole.astype(np.int64), error and math.nextafter(error, math.inf)
