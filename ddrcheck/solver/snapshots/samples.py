"""One cell of a batch as a snapshot describes it: its geometry, and its bases at points."""

import numpy as np

from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.element.monomials import dimension, vandermonde
from ddrcheck.solver.element.operators import LocalOperators
from ddrcheck.solver.element.quadrature import edge_rule, legendre
from ddrcheck.solver.element.tensors import WEIGHTS


class Samples:
    """Of cell `index`, which has these `vertices` and the `directions` of `LocalOperators`."""

    def __init__(
        self, local: LocalOperators, index: int, vertices: Floats, directions: Floats
    ) -> None:
        cells, bases, k, count = local.cells, local.bases, local.degree, len(vertices)
        self._rotation, self._size = cells.rotation[index], bases.size
        # Twice as many quadrature nodes as the fields have coefficients, or all of them.
        nodes = np.random.default_rng(0).permutation(bases.offsets[index])
        points = cells.centers[index] + nodes[: 2 * dimension(k + 1) + count]
        self.offsets, s = points - cells.centers[index], edge_rule(k)[0]
        scaled = cells.scaled(np.tile(self.offsets, (cells.count, 1, 1)))[index]
        self._scalars = vandermonde(scaled, k - 1) @ bases.coefficients[index]
        self.deflections = self._scalars.T[: dimension(k - 2)].tolist()
        self.geometry: dict[str, object] = {
            "vertices": vertices.tolist(),
            "edges": [[i, (i + 1) % count][:: int(d)] for i, d in enumerate(directions)],
            "center": cells.centers[index].tolist(),
            "cell_points": points.tolist(),
            "edge_points": s.tolist(),
        }
        blocks = [
            {"component": "cell_hessian", "basis": self.tensors(bases.hessian[index])},
            {"component": "cell_complement", "basis": self.tensors(bases.complement[index])},
        ]
        moments, shears = legendre(s, k - 3).T.tolist(), legendre(s, k - 2).T.tolist()
        for e in range(count):
            blocks += [
                {"component": "edge_normal_normal", "edge": e, "basis": moments},
                {"component": "edge_shear", "edge": e, "basis": shears},
                {"component": "vertex_tensor", "vertex": e, "basis": np.diag(1 / WEIGHTS).tolist()},
            ]
        self.blocks = [block for block in blocks if block["basis"]]

    def tensors(self, coefficients: Floats) -> object:
        """The values of the tensors whose coefficients are the columns."""
        components = self._scalars @ coefficients.reshape(3, self._size, coefficients.shape[1])
        return (components.T @ self._rotation / WEIGHTS).tolist()
