"""The solver's numbering, assembled operators and solution, as a mesh snapshot."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ddrcheck.geometry.mesh import Mesh
from ddrcheck.solver.domain.numbering import CellBatch
from ddrcheck.solver.element.arrays import Floats, Indices
from ddrcheck.solver.element.operators import LocalOperators
from ddrcheck.solver.linear.condensation import Condensed
from ddrcheck.solver.problem.assembly import PlateAssembly
from ddrcheck.solver.problem.data import Problem
from ddrcheck.solver.problem.material import PlateMaterial
from ddrcheck.solver.scheme import shared_unknowns
from ddrcheck.solver.snapshots.samples import Samples

# Matrices (cell, row, column), after the global numbers of their rows and of their columns.
Pieces = Sequence[tuple[Indices, Indices, Floats]]


def solved_snapshot(request: Mapping[str, Any]) -> dict[str, object]:
    """From a request with `points`, `cells`, `degree` and a `problem`."""
    given = request["problem"]
    material = PlateMaterial.checked(given["bending_modulus"], given["poisson_ratio"])
    problem = Problem.checked(given["exact"], None, material)
    # A snapshot holds no warnings, and looking for them would take most of the time.
    mesh = Mesh(request["points"], request["cells"])
    assembly = PlateAssembly(mesh, request["degree"], problem, warns=False)
    condensed = [Condensed(assembly, batch, keeps_unknowns=True) for batch in assembly.batches]
    with np.errstate(all="ignore"):
        solved = shared_unknowns(assembly, condensed)

    cells, div_div, products, compliance = {}, [], [], []
    sigma, deflection = np.zeros(assembly.dim_sigma), np.zeros(assembly.dim_deflection)
    for batch, reduced in zip(assembly.batches, condensed, strict=True):
        local = assembly.local_scheme(batch).operators
        ours, theirs = _numbers(assembly, batch, local)
        sigma[ours], deflection[theirs] = reduced.unknowns(solved)
        root = reduced.energy_root(local.tensor_potential, local.stabilisation)
        div_div.append((theirs, ours, local.div_div))
        products.append((ours, ours, local.l2_product))
        compliance.append((ours, ours, root.mT @ root))
        for index, number in enumerate(batch.cells):
            samples = Samples(local, index, batch.coordinates[index], batch.directions[index])
            scalars = [{"component": "cell_scalar", "basis": samples.deflections}]
            cells[number] = samples.geometry | {
                "spaces": {"Sigma": samples.blocks, "P": scalars},
                "unknowns": {"Sigma": ours[index].tolist(), "P": theirs[index].tolist()},
            }
    law = vars(material)
    vectors = {"Sigma": sigma.tolist(), "P": deflection.tolist()}
    return {
        "format": "ddrcheck-mesh-snapshot",
        "version": 1,
        "implementation": "ddrcheck.solver",
        "complex": "plates",
        "degree": assembly.degree,
        "cells": [cells[number] for number in sorted(cells)],
        "operators": {
            "div_div": _assembled(div_div),
            "l2_product": _assembled(products),
            "compliance_product": _assembled(compliance) | law,
        },
        "solution": {"exact": given["exact"]} | law | vectors,
    }


def _numbers(
    assembly: PlateAssembly, batch: CellBatch, local: LocalOperators
) -> tuple[Indices, Indices]:
    """In Σ, where the unknowns that are condensed away follow the shared ones; and in P."""
    interior, deflections = local.layout.interior, local.layout.deflections
    own = assembly.shared + interior * batch.cells[:, None] + np.arange(interior)
    scalars = deflections * batch.cells[:, None] + np.arange(deflections)
    return np.hstack([own, batch.shared]), scalars


def _assembled(pieces: Pieces) -> dict[str, object]:
    triples = [np.broadcast_arrays(r[..., None], c[:, None], m) for r, c, m in pieces]
    rows, columns, values = (np.concatenate(each, axis=None) for each in zip(*triples, strict=True))
    matrix = sparse.coo_array((values, (rows, columns)))
    matrix.sum_duplicates()
    entries = zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True)
    return {"entries": list(map(list, entries))}
