"""A search for the polygon that makes a constant worst, among those of a given regularity."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np
from scipy.optimize import NonlinearConstraint, minimize
from scipy.spatial.distance import pdist

from ddrcheck.discrete.interface import Complex
from ddrcheck.geometry.polygon import Polygon, point_data
from ddrcheck.geometry.predicates import sides
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.workers import Mapper, in_turn
from ddrcheck.verification.constants.cells import Doubles, measure_cell
from ddrcheck.verification.constants.listing import Constant

# The answer has nine decimals. The search keeps a margin, so that rounding leaves it regular.
_GRID, _MARGIN, _MOST_STEPS = 10**9, 2e-8, 25


@dataclass(frozen=True)
class ShapeSearch:
    """Among polygons of at most so many `vertices`, with x_T the centroid and diameter h.

    No edge is shorter than `shortest_edge` × h, and the whole polygon is seen from every point
    within `regularity` × h of x_T. For each number of vertices it climbs from so many `starts`.
    """

    constant: Constant
    vertices: int
    regularity: float
    shortest_edge: float
    starts: int
    seed: int

    @property
    def climbs(self) -> int:
        return (self.vertices - 2) * self.starts

    def run(
        self,
        complex: Complex,
        k: int,
        mapper: Mapper = in_turn,
        advance: Callable[[float], None] = lambda climbs: None,
    ) -> Polygon:
        """The worst polygon that was met. The number of workers does not change it."""
        cases, found = product(range(3, self.vertices + 1), range(self.starts)), []
        for met in mapper(self._climb, [(complex, k, *case) for case in cases]):
            found += met
            advance(1)
        if not found:
            raise InputError(
                "no polygon of that regularity was found; lower --regularity or --shortest-edge"
            )
        return max(found, key=lambda pair: pair[0])[1].replace(name="the worst polygon found")

    def data(self, polygon: Polygon) -> dict[str, object]:
        found = {"constant": self.constant.name, "polygon": polygon.as_dict()}
        return {"worst": vars(self) | found | {"value_is": self._meaning}}

    def text(self, polygon: Polygon) -> str:
        corners = ", ".join("({}, {})".format(*point_data(point)) for point in polygon.vertices)
        return (
            f"Searched with seed {self.seed}: polygons of at most {self.vertices} vertices,"
            f" star-shaped about a disc of radius {self.regularity:g} h\nat their centroid,"
            f" with no edge shorter than {self.shortest_edge:g} h. The worst found is\n"
            f"{corners}.\nIts {self.constant.name} is {self._meaning}."
        )

    @property
    def _meaning(self) -> str:
        if self.constant.sign > 0:
            return "a lower bound of the supremum"
        return "an upper bound of the infimum, and its inverse a lower bound of the supremum"

    def admits(self, polygon: Polygon) -> bool:
        """Exactly, for counter-clockwise vertices."""
        (x, y), h2 = polygon.centroid, polygon.diameter_squared
        radius, edge = Fraction(str(self.regularity)), Fraction(str(self.shortest_edge))
        for (a, b), (c, d) in sides([(p - x, q - y) for p, q in polygon.vertices]):
            square, cross = (c - a) ** 2 + (d - b) ** 2, a * d - b * c
            if square < edge**2 * h2 or cross <= 0 or cross**2 < radius**2 * h2 * square:
                return False
        return len(polygon.vertices) <= self.vertices

    def _slack(self, points: Doubles) -> Doubles:
        """No entry is negative if the polygon is regular, with a margin, and h ≤ 1."""
        following = np.roll(points, -1, axis=0)
        areas = _cross(points, following)
        centroid = areas @ (points + following) / (3 * areas.sum())
        lengths = np.linalg.norm(following - points, axis=1)
        heights = _cross(points - centroid, following - centroid) / lengths
        slack = np.concatenate(
            [heights - self.regularity, lengths - self.shortest_edge, 1 - pdist(points)]
        )
        return slack - _MARGIN

    def _climb(
        self, complex: Complex, k: int, count: int, number: int
    ) -> list[tuple[float, Polygon]]:
        """The worst regular polygon on the way up from a random one, with its badness, if any."""
        met: list[tuple[float, Polygon]] = []

        def points(free: Doubles) -> Doubles:
            return np.append([0, 0], free).reshape(-1, 2)

        def mildness(free: Doubles) -> float:
            """Of the order of 1, so that the first step stays near the start."""
            try:
                polygon = Polygon(points(free).tolist())
                rounded = Polygon(
                    [[Fraction(round(c * _GRID), _GRID) for c in p] for p in points(free)]
                )
            except ValueError:
                return 1e3
            (value,) = measure_cell(complex, polygon, k, [self.constant.name]).constants
            badness = self.constant.sign * math.log(max(value, 1e-300))
            if self.admits(rounded):
                met.append((badness, rounded))
            return -badness / 10

        # A regular polygon, shaken less and less until it is admitted.
        random, angles = (
            np.random.default_rng([self.seed, count, number]),
            np.arange(count) * math.tau / count,
        )
        for shake in 0.9 ** np.arange(80):
            turned = angles + shake * random.uniform(-3, 3, count) / count
            radii = 1 - shake * random.uniform(0, 0.9, (count, 1))
            start = radii * np.column_stack([np.cos(turned), np.sin(turned)])
            start = (start - start[0]) / pdist(start).max() * (1 - 2 * _MARGIN)
            if self._slack(start).min() >= 0:
                break
        else:
            return []
        with np.errstate(all="ignore"), suppress(OverflowError):
            minimize(
                mildness,
                start[1:].ravel(),
                method="SLSQP",
                constraints=NonlinearConstraint(lambda free: self._slack(points(free)), 0, np.inf),
                options={"maxiter": _MOST_STEPS, "ftol": 1e-8, "eps": 1e-6},
            )
        return sorted(met, key=lambda pair: pair[0])[-1:]


def _cross(p: Doubles, q: Doubles) -> Doubles:
    return p[:, 0] * q[:, 1] - p[:, 1] * q[:, 0]
