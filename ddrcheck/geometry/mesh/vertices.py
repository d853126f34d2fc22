"""The points of a mesh: doubles at once, exact values when asked for."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ddrcheck.geometry.numbers import exact
from ddrcheck.geometry.predicates import GridPoint, Point, on_grid
from ddrcheck.runtime.errors import InputError, quoted

Indices: TypeAlias = NDArray[np.intp]
Doubles: TypeAlias = NDArray[np.float64]

# Products of two coordinates must not overflow.
MAX_COORDINATE = 1e150

# Text that `float` rounds correctly and that `exact` is sure to accept later.
_PLAIN = re.compile(
    r"[+-]?(?:[0-9]{1,40}(?:\.[0-9]{0,99})?|\.[0-9]{1,99})(?:[eE][+-]?0?[0-9]{1,2})?"
)


def rounded(value: object) -> float:
    """The double nearest to a coordinate."""
    if type(value) is str and _PLAIN.fullmatch(value):
        return float(value)
    if type(value) is float and abs(value) <= MAX_COORDINATE:
        return value
    if abs(number := exact(value)) > MAX_COORDINATE:
        raise InputError(f"a mesh's coordinates are limited to ±{MAX_COORDINATE:g}")
    return float(number)


class MeshPoints:
    """Points as given, with the numbers that messages call them by.

    `doubles` are correctly rounded, so they keep the order of the exact values, ties aside.
    """

    def __init__(
        self, given: Sequence[tuple[object, object]], numbers: Sequence[int], doubles: Doubles
    ) -> None:
        self._given = given
        self._exact: dict[int, Point] = {}
        self.numbers = numbers
        self.doubles = doubles

    @classmethod
    def checked(cls, given: Sequence[Iterable[object]], numbers: Sequence[int]) -> "MeshPoints":
        """Refuse anything but pairs of numbers."""
        pairs: list[tuple[object, object]] = []
        doubles: list[float] = []
        for number, point in zip(numbers, given, strict=True):
            try:
                x, y = () if isinstance(point, str) else point
                doubles += rounded(x), rounded(y)
            except InputError as error:
                raise InputError(f"vertex {number}: {error}") from None
            except (TypeError, ValueError):
                raise InputError(
                    f"vertex {number}: expected [x, y], found {quoted(point)}"
                ) from None
            pairs.append((x, y))
        return cls(pairs, numbers, np.array(doubles).reshape(-1, 2))

    def __len__(self) -> int:
        return len(self._given)

    def exact(self, index: int) -> Point:
        """One point, exactly."""
        if index not in self._exact:
            x, y = self._given[index]
            self._exact[index] = exact(x), exact(y)
        return self._exact[index]

    def on_grid(self, indices: Iterable[int]) -> list[GridPoint]:
        """Some points, scaled together to integers."""
        return on_grid([self.exact(index) for index in indices])[0]

    def subset(self, indices: Indices) -> "MeshPoints":
        """The chosen points, in that order."""
        chosen = indices.tolist()
        given, numbers = [self._given[i] for i in chosen], [self.numbers[i] for i in chosen]
        return MeshPoints(given, numbers, self.doubles[indices])

    def first_copies(self) -> Indices:
        """For each point, the first one that is exactly equal to it."""
        _, groups, sizes = np.unique(
            self.doubles[:, 0] + 1j * self.doubles[:, 1], return_inverse=True, return_counts=True
        )
        first = np.arange(len(self))
        seen: dict[Point, int] = {}
        for index in np.flatnonzero(sizes[groups] > 1).tolist():
            first[index] = seen.setdefault(self.exact(index), index)
        return first

    def edge_name(self, start: int, end: int) -> str:
        """An edge, as messages call it."""
        return f"the edge from vertex {self.numbers[start]} to {self.numbers[end]}"
