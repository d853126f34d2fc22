"""The reference's problem with a code's own product, once that has passed as "any"."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from ddrcheck.algebra.matrices.double_double import DoubleDouble
from ddrcheck.checking.judging.meshes.their_bases import TheirBases
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.mesh_description import SparseOperator
from ddrcheck.checking.snapshots.meshes.saddle_point import SaddlePoint, SystemShare


def with_their_product(
    shares: Sequence[SystemShare], product: SparseOperator, frame: GlobalFrame, bases: TheirBases
) -> list[SystemShare]:
    """Cells that have an entry together take equal parts of its difference from the paper's."""
    space, system = frame.complex.space_names[-2], SaddlePoint(frame, list(shares))
    backward = bases.maps(space)[1]
    size = backward.shape[0]
    theirs = sparse.csr_array((product.values, (product.rows, product.columns)), (size, size))
    difference = backward.T @ theirs @ backward - system.matrix[: system.split, : system.split]
    difference, cells = sparse.csr_array((difference + difference.T) / 2), frame.indices[space]
    ends = np.cumsum([0, *map(len, cells)])
    members = sparse.csr_array((np.ones(ends[-1]), np.concatenate(cells), ends))
    counts, changed = sparse.csr_array(members.T @ members), []
    for share, own in zip(shares, cells, strict=True):
        part = difference[own][:, own].toarray() / counts[own][:, own].toarray()
        matrix = share.matrix.high + np.pad(part, (0, len(share.matrix.high) - len(own)))
        exact = DoubleDouble(matrix, share.matrix.low)
        changed.append(replace(share, matrix=exact, stabilisation=share.stabilisation + part))
    return changed
