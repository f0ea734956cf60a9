"""Variational inequalities."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._errors import OptionError, warn
from ._inputs import vector
from .sets import ConvexSet


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """Where `solve_vi` ended."""

    x: NDArray[np.float64]
    value: NDArray[np.float64]
    """f(x)."""
    status: str
    """`solved` if the residual is within the tolerance. Else why it stopped, such as `diverged`."""
    residual: float
    """‖x - P(x - f(x))‖, where P projects on the set."""
    gap: float | None
    """The largest f(x) · (x - y) over the set, if the set is known to be bounded."""
    iterations: int
    evaluations: int


def solve_vi(
    f: Callable[[NDArray[np.float64]], ArrayLike],
    domain: ConvexSet,
    start: ArrayLike | None = None,
    *,
    tolerance: float = 1e-10,
    max_iterations: int = 100_000,
    time_limit: float | None = None,
) -> Solution:
    """Finds x in `domain` with f(x) · (y - x) ≥ 0 for every y in it. It needs no step size and no Jacobian.

    `f` may return NaN where it is undefined, and any exception that it raises is passed on. `start` is projected on the
    set, and is the origin by default. `time_limit` is in seconds.
    """
    if not isinstance(domain, ConvexSet):
        raise TypeError(f"the domain is of type {type(domain).__name__}: give one of wardrop.sets")
    for name, limit in [("max_iterations", max_iterations), ("time_limit", time_limit or 0)]:
        if not limit >= 0:
            raise OptionError(f"{name} is {limit}: give at least 0")
    dim = domain.dim

    def evaluate(x: bytearray) -> bytes:
        return vector(f(np.frombuffer(x)), "f(x)", dim)

    first = vector(np.zeros(dim) if start is None else start, f"start, for {domain!r},", dim)
    fields = _core.solve_vi(evaluate, domain._set, first, tolerance, max_iterations, time_limit)
    solution = Solution(x=np.frombuffer(fields.pop("x")), value=np.frombuffer(fields.pop("value")), **fields)
    if solution.status != "solved":
        warn([f"the run ended as `{solution.status}`, with a residual of {solution.residual:.1e}"])
    return solution
