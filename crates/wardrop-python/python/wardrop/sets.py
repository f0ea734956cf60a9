"""Convex sets for `wardrop.solve_vi`."""

from __future__ import annotations

import numpy as _np
from numpy.typing import ArrayLike, NDArray

from . import _core, _inputs
from ._errors import InputError

__all__ = ["AffineSet", "Ball", "Box", "ConvexSet", "Halfspace", "Intersection", "Orthant", "Product", "Simplex"]


class ConvexSet:
    """What all of this module's sets can do. It is not for subclassing elsewhere."""

    _set: _core.Set

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of dimension {self.dim}>"

    @property
    def dim(self) -> int:
        """The number of coordinates of a point."""
        return self._set.dim()

    def project(self, point: ArrayLike) -> NDArray[_np.float64]:
        """The nearest point of the set."""
        return _np.frombuffer(self._set.project(_inputs.vector(point, "the point", self.dim)))


def _dimension(dim: int) -> int:
    if dim < 0:
        raise InputError(f"the dimension is {dim}: give the number of coordinates")
    return dim


class Box(ConvexSet):
    """lower ≤ x ≤ upper. A bound may be infinite, and one of the two may be a single number."""

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        low, high = _inputs.numbers(lower, "lower"), _inputs.numbers(upper, "upper")
        low, high = _np.atleast_1d(*(_np.broadcast_arrays(low, high) if 0 in (low.ndim, high.ndim) else (low, high)))
        self._set = _core.Set.bounds(_inputs.vector(low, "lower"), _inputs.vector(high, "upper", low.size))


class Orthant(Box):
    """x ≥ 0, which makes a complementarity problem."""

    def __init__(self, dim: int) -> None:
        super().__init__(_np.zeros(_dimension(dim)), _np.inf)


class Simplex(ConvexSet):
    """x ≥ 0 and Σ x = total."""

    def __init__(self, dim: int, total: float = 1.0) -> None:
        self._set = _core.Set.simplex(_dimension(dim), total)


class Ball(ConvexSet):
    """‖x - center‖ ≤ radius."""

    def __init__(self, center: ArrayLike, radius: float) -> None:
        self._set = _core.Set.ball(_inputs.vector(center, "center"), radius)


class Halfspace(ConvexSet):
    """normal · x ≤ bound."""

    def __init__(self, normal: ArrayLike, bound: float) -> None:
        self._set = _core.Set.halfspace(_inputs.vector(normal, "normal"), bound)


class AffineSet(ConvexSet):
    """matrix @ x = right_side."""

    def __init__(self, matrix: ArrayLike, right_side: ArrayLike) -> None:
        rows = _inputs.numbers(matrix, "matrix")
        if rows.ndim != 2:
            raise InputError(f"matrix has the shape {rows.shape}: give a row for each equation")
        self._set = _core.Set.affine(rows.shape, rows.tobytes(), _inputs.vector(right_side, "right_side", len(rows)))


class Product(ConvexSet):
    """The points made of one point of each factor, end to end."""

    def __init__(self, *factors: ConvexSet) -> None:
        self._set = _core.Set.product([factor._set for factor in factors])


class Intersection(ConvexSet):
    """The points that lie in all of the sets. Its projection is iterative, and so slower."""

    def __init__(self, *sets: ConvexSet) -> None:
        self._set = _core.Set.intersection([member._set for member in sets])
