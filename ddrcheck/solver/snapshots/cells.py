"""The solver's local operators in the public snapshot format, for `ddrcheck hunt` and `compare`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ddrcheck.runtime.errors import InputError
from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.element.bases import polynomial_values
from ddrcheck.solver.element.cells import CellShapes
from ddrcheck.solver.element.monomials import derivatives, dimension
from ddrcheck.solver.element.operators import LocalOperators
from ddrcheck.solver.element.quadrature import edge_rule, legendre
from ddrcheck.solver.element.tensors import WEIGHTS
from ddrcheck.solver.snapshots.meshes import solved_snapshot
from ddrcheck.solver.snapshots.samples import Samples

_FIELDS = 4


def snapshot(request: Mapping[str, Any]) -> dict[str, Any]:
    """From a request: counter-clockwise `vertices`, the `edges` wished for, and the `degree`.

    A request for a mesh, with `points`, `cells` and a `problem`, gets a mesh snapshot.
    """
    if request.get("complex", "plates") != "plates":
        raise InputError("the solver has the plates complex only")
    if "cells" in request:
        return solved_snapshot(request)
    vertices, k = np.array(request["vertices"], dtype=float), request["degree"]
    sides = [(i, (i + 1) % len(vertices)) for i in range(len(vertices))]
    wished = {tuple(edge) for edge in request.get("edges", sides)}
    directions = [1 if side in wished else -1 for side in sides]
    cells = CellShapes(vertices[None])
    local = LocalOperators(cells, np.array([directions], dtype=float), k)
    samples = Samples(local, 0, vertices, np.array(directions))
    offsets, s, random = samples.offsets[None], edge_rule(k)[0], np.random.default_rng(0)
    fields = random.normal(size=(_FIELDS, 1, dimension(k + 1), 3))
    operators = {
        "tensor_interpolator": {
            "degree": k + 1,
            "fields": [
                (polynomial_values(cells, f, offsets, k + 1)[0] / WEIGHTS).tolist() for f in fields
            ],
            "matrix": np.concatenate([_interpolate(local, f) for f in fields]).T.tolist(),
        },
        "edge_potential": [
            {
                "edge": e,
                "basis": legendre(s if direction > 0 else 1 - s, k - 1).T.tolist(),
                "matrix": local.edge_potential[0, e].tolist(),
            }
            for e, direction in enumerate(directions)
        ],
        "div_div": {
            "basis": samples.deflections,
            "matrix": local.div_div[0].tolist(),
        },
        "tensor_potential": {
            "basis": samples.tensors(np.eye(3 * local.bases.size)),
            "matrix": local.tensor_potential[0].tolist(),
        },
        "l2_product": {"matrix": local.l2_product[0].tolist()},
    }
    return {
        "format": "ddrcheck-snapshot",
        "version": 1,
        "implementation": "ddrcheck.solver",
        "degree": k,
        **samples.geometry,
        "spaces": {"Sigma": samples.blocks},
        "operators": operators,
    }


def _interpolate(local: LocalOperators, field: Floats) -> Floats:
    """Of a tensor given by its coefficients on the scaled monomials of degree k + 1."""
    cells, degree = local.cells, local.degree + 1
    slopes = np.einsum(
        "ad,aij,cjt->dcit", cells.axes[0] / cells.radii.T, derivatives(degree), field
    )

    def gradient(offsets: Floats) -> Floats:
        return np.stack([polynomial_values(cells, g, offsets, degree) for g in slopes], axis=-2)

    return local.interpolate(
        lambda offsets: polynomial_values(cells, field, offsets, degree), gradient
    )
