"""How far a matrix or a right-hand side is from the reference's condensed system."""

import math
from collections.abc import Mapping
from functools import cached_property
from itertools import product

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ddrcheck.checking.judging.discrepancy import Doubles, norm
from ddrcheck.checking.judging.meshes.systems.condensation import Condensed
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame

_STEPS = 20
# The reference leaves about this much of a datum that is zero, beside the other.
_NOTHING = 1e-20


class MatrixMeasure:
    """Each of the four blocks counts on its own scale, in each cell."""

    def __init__(self, reference: Condensed, factors: Mapping[int, Doubles]) -> None:
        """`factors` take each cell's kept coordinates of σ to those of its own frame."""
        self._reference, self.weights = reference, np.zeros(len(reference.noise))
        self._parts = [(own < reference.split, own >= reference.split) for own in reference.cells]
        blocks = [reference.matrix[own][:, own].toarray() for own in reference.cells]
        for cell, (own, (sigma, _)) in enumerate(zip(reference.cells, self._parts, strict=True)):
            size = norm(blocks[cell][np.ix_(sigma, sigma)] / np.outer(factors[cell], factors[cell]))
            self.weights[own[sigma]] = np.maximum(
                self.weights[own[sigma]], factors[cell] * size**0.5
            )
        for own, (sigma, u), block in zip(reference.cells, self._parts, blocks, strict=True):
            coupling = norm(block[np.ix_(u, sigma)] / self.weights[own[sigma]])
            self.weights[own[u]] = max(coupling, norm(block[np.ix_(u, u)]) ** 0.5)
        self._blocks = [
            block / np.outer(self.weights[own], self.weights[own])
            for own, block in zip(reference.cells, blocks, strict=True)
        ]
        self._pattern = sparse.csr_array(reference.matrix, copy=True)
        self._pattern.data[:] = 1

    def weighted(self, matrix: sparse.csr_array) -> sparse.csr_array:
        inverse = sparse.diags_array(1 / self.weights)
        return sparse.csr_array(inverse @ matrix @ inverse)

    def errors(self, difference: sparse.csr_array) -> Doubles:
        """By cell, block row and block column. The last block, which may be zero, has size 1."""
        weighted, errors = self.weighted(difference), np.zeros((len(self._blocks), 2, 2))
        for cell, own in enumerate(self._reference.cells):
            local, parts = weighted[own][:, own].toarray(), self._parts[cell]
            for i, j in product((0, 1), repeat=2):
                where = np.ix_(parts[i], parts[j])
                size = 1 if i == j == 1 else norm(self._blocks[cell][where])
                errors[cell, i, j] = norm(local[where]) / (size or 1)
        return errors

    def stray_error(self, difference: sparse.csr_array) -> float:
        """The largest entry between unknowns that no cell has together."""
        strays = self.weighted(sparse.csr_array(difference - difference * self._pattern))
        return float(np.abs(strays.data).max(initial=0))

    @property
    def growth(self) -> float:
        """How many times the elimination may magnify a rounding."""
        return float((self._reference.noise / self.weights).max() ** 2)

    def in_energy(self, difference: sparse.csr_array) -> float:
        """Its norm in the system's own energy, in which the softest mode counts as the stiffest."""
        weighted = self.weighted(difference)
        vector, size = np.random.default_rng(0).standard_normal(len(self.weights)), 0.0
        try:
            solve = splu(self._energy).solve
        except RuntimeError:
            return math.inf
        for _ in range(_STEPS):
            image = solve(weighted.T @ solve(weighted @ vector))
            if not (length := float(np.linalg.norm(image))):
                return 0
            size, vector = length / float(np.linalg.norm(vector)), image / length
        return math.sqrt(size) if math.isfinite(size) else math.inf

    @cached_property
    def energy_growth(self) -> float:
        """How large a rounding may be in that norm."""
        return self.in_energy(sparse.diags_array(self._reference.noise**2, format="csr"))

    @cached_property
    def _energy(self) -> sparse.csc_array:
        """The block of σ, and for u what eliminating σ in each cell would leave."""
        split = self._reference.split
        blocks = [self.weighted(self._reference.matrix)[:split, :split]] * bool(split)
        for block, (sigma, u) in zip(self._blocks, self._parts, strict=True):
            coupling = block[np.ix_(sigma, u)]
            response = np.linalg.lstsq(block[np.ix_(sigma, sigma)], coupling, rcond=0)[0]
            blocks += [coupling.T @ response - block[np.ix_(u, u)]] * bool(u.any())
        return sparse.csc_array(sparse.block_diag(blocks))


class RightMeasure:
    """The boundary term counts as a deflection and the load as a density, however small a cell."""

    def __init__(
        self,
        frame: GlobalFrame,
        reference: Condensed,
        factors: Mapping[int, Doubles],
        right: Doubles,
        stiffness: float,
    ) -> None:
        """`right` is not yet condensed, and `stiffness` is about the bending modulus."""
        self._reference, polygons = reference, frame.sites.polygons
        self.weights = np.ones(len(reference.noise))
        for cell, (own, polygon) in enumerate(zip(reference.cells, polygons, strict=True)):
            self.weights[own[own < reference.split]] = factors[cell] / polygon.diameter_squared**0.5
            self.weights[own[own >= reference.split]] = math.sqrt(polygon.area)
        terms = abs(reference.extension).T @ np.abs(right)
        boundary, load = self._sizes(terms).max(axis=0)
        # A datum that is zero takes its scale from the other: f is about D u / L⁴.
        points = np.array([point for polygon in polygons for point in polygon.points], dtype=float)
        ratio = stiffness / np.ptp(points, axis=0).max() ** 4
        boundary = boundary if boundary > _NOTHING * load / ratio else load / ratio
        load = load if load > _NOTHING * boundary * ratio else boundary * ratio
        self._scales = np.array([boundary, load]).clip(min=1e-300)
        self.weights *= np.where(np.arange(len(terms)) < reference.split, *self._scales)

    def errors(self, difference: Doubles) -> Doubles:
        """By cell and block row."""
        return self._sizes(difference)

    def _sizes(self, vector: Doubles) -> Doubles:
        weighted, split = vector / self.weights, self._reference.split
        return np.array(
            [
                [math.hypot(*weighted[own[own < split]]), math.hypot(*weighted[own[own >= split]])]
                for own in self._reference.cells
            ]
        )
