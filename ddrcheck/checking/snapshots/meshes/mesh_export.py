"""The reference on a mesh as a mesh snapshot, whose unknowns are the global coordinates."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial, reduce
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.meshes.cell_references import (
    KEPT_BITS,
    CellReference,
    on_each_cell,
)
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured, UnresolvedError
from ddrcheck.checking.snapshots.meshes.mesh_description import MAX_CELLS, check_reach
from ddrcheck.checking.snapshots.meshes.saddle_point import Doubles, SaddlePoint, SystemShare
from ddrcheck.checking.snapshots.meshes.sites import Sites
from ddrcheck.checking.snapshots.models import MESH_FORMAT, MESH_VERSION
from ddrcheck.checking.snapshots.sampled_cell import SampledCell, implementation
from ddrcheck.checking.snapshots.storage import TRIPLET
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.interface import Complex
from ddrcheck.geometry.centers import writable_center
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.workers import Mapper, in_turn

# With more, the file would be too large to be read back.
MAX_NUMBERS = 50_000_000


class _Exported(NamedTuple):
    """One cell: its keys in the snapshot, and its shares of the operators and of the problem."""

    keys: dict[str, object]
    matrices: Mapping[str, Doubles]
    system: SystemShare | None


def mesh_snapshot(
    mesh: Mesh, complex: Complex, degree: int, as_printed: bool, mapper: Mapper = in_turn
) -> dict[str, object]:
    """Every operator, and the solution for a u of degree k + 3, if doubles can find it.

    The `entries` are arrays.
    """
    k, names = complex.checked_degree(degree), contents.mesh_operators(complex)
    _check_size(mesh, complex, k)
    polygons = [mesh.polygon(cell) for cell in range(len(mesh.cells))]
    for polygon in polygons:
        check_reach(polygon)
    sites = Sites([polygon.replace(center=writable_center(polygon)) for polygon in polygons])
    frame = GlobalFrame(complex, k, sites, as_printed)
    material = dict(complex.scheme.parameters) if complex.scheme else {}
    weightings = {n: Weighting.read(complex, n, material) for n in contents.products(complex)}
    problem = Manufactured.read(complex, _deflection(mesh, k), material) if complex.scheme else None
    cells = list(on_each_cell(mapper, partial(_cell, weightings, problem), frame, frame.cells, 0.9))
    snapshot: dict[str, object] = {
        "format": MESH_FORMAT,
        "version": MESH_VERSION,
        "implementation": implementation(as_printed),
        "complex": complex.name,
        "degree": k,
        "cells": [
            cell.keys | {"unknowns": {s: own[n].tolist() for s, own in frame.indices.items()}}
            for n, cell in enumerate(cells)
        ],
        "operators": {
            name: {
                **(material if name in weightings and weightings[name].material else {}),
                "entries": _entries(frame, name, [cell.matrices[name] for cell in cells]),
            }
            for name in names
        },
    }
    if problem and len(shares := [cell.system for cell in cells if cell.system]) == len(cells):
        with np.errstate(all="ignore"), suppress(UnresolvedError):
            system = SaddlePoint(frame, shares)
            vectors = (part.tolist() for part in np.split(system.solution, [system.split]))
            named = dict(zip(complex.space_names[-2:], vectors, strict=True))
            snapshot["solution"] = {"exact": problem.exact, **material, **named}
    return snapshot


def _check_size(mesh: Mesh, complex: Complex, k: int) -> None:
    if (count := len(mesh.cells)) > MAX_CELLS:
        raise InputError(f"{count} cells are more than a snapshot's limit of {MAX_CELLS}")
    sides = [contents.sides(complex, name) for name in contents.mesh_operators(complex)]
    numbers = 0
    for cell in mesh.cells:
        sizes, inner = (
            complex.dimensions(k, 1, len(cell), len(cell)),
            complex.dimensions(k, 1, 0, 0),
        )
        numbers += sum(sizes[rows] * sizes[columns] for rows, columns in sides)
        numbers += 2 * sum(inner.values()) * ((k + 1) * (k + 2) + len(cell))
    if numbers > MAX_NUMBERS:
        raise InputError(
            f"the snapshot would have about {numbers:.2g} numbers, above the limit of"
            f" {MAX_NUMBERS:.0g}; take a coarser mesh or a lower degree"
        )


def _deflection(mesh: Mesh, k: int) -> str:
    """In the mesh's own position and size, so that no term of u dwarfs another."""
    low, size = mesh.coordinates.min(axis=0), float(np.ptp(mesh.coordinates, axis=0).max())
    x, y = (
        name if (origin, size) == (0, 1) else f"(({name} - {origin!r})/{size!r})"
        for name, origin in zip("xy", low.tolist(), strict=True)
    )
    return f"{x}^{k}*{y}^3 + {x}^{k + 2} + 2*{y}^{k + 2} + {x}*{y} + {x} + 1"


def _cell(
    weightings: Mapping[str, Weighting], problem: Manufactured | None, cell: CellReference, _: int
) -> _Exported:
    local = cell.own.local
    bases = (b for space in local.chain.values() for b in space.bases.values())
    degree = max([local.k, *(b.degree for b in bases)])
    sampled, system = SampledCell(local, degree, kept_bits=KEPT_BITS), None
    spaces = {n: sampled.blocks(own, cell.factors(n)) for n, own in cell.frames.items()}
    matrices = {name: cell.operator(name).to_numpy() for name in cell.complex.sequence}
    matrices |= {n: reduce(add, cell.terms(each).values()).high for n, each in weightings.items()}
    with suppress(UnresolvedError):
        system = SystemShare.of(cell, problem) if problem else None
    return _Exported(sampled.geometry() | {"spaces": spaces}, matrices, system)


def _entries(frame: GlobalFrame, name: str, matrices: list[Doubles]) -> NDArray[np.void]:
    target, source = contents.sides(frame.complex, name)
    seen, parts = np.zeros(frame.sizes[target], dtype=bool), []
    for cell, share in enumerate(matrices):
        rows, columns = frame.indices[target][cell], frame.indices[source][cell]
        left, right = frame.factors[target][cell], frame.factors[source][cell]
        matrix = share * np.outer(1 / left if name in frame.complex.sequence else left, right)
        # What cancels to nothing is left as noise at the working precision.
        sizes = np.abs(share).max()
        if name not in frame.complex.sequence:
            sizes = np.outer(*[np.sqrt(np.abs(share.diagonal()))] * 2)
        kept = np.abs(share) > 2.0**-KEPT_BITS * sizes
        if name in frame.complex.sequence:
            kept[seen[rows]], seen[rows] = False, True
        i, j = np.nonzero(kept)
        parts.append((matrix[i, j], rows[i], columns[j]))
    values, i, j = map(np.concatenate, zip(*parts, strict=True))
    summed = sparse.coo_array((values, (i, j))).tocsr().tocoo()
    return np.rec.fromarrays([summed.row, summed.col, summed.data], dtype=TRIPLET)
