"""The reference's system with the same unknowns eliminated as in a code's own.

A code may eliminate only some functions of a block. Its coordinates are then turned, so that
the first few span those functions, and the others stand for the unknowns that were kept.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ddrcheck.checking.judging.discrepancy import Doubles, norm
from ddrcheck.checking.judging.meshes.their_bases import TheirBases
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.linear_system import CONDENSED
from ddrcheck.checking.snapshots.meshes.manufactured import UnresolvedError
from ddrcheck.checking.snapshots.meshes.saddle_point import SaddlePoint
from ddrcheck.runtime.errors import InputError

_UNCOUPLED = 1e-13


class Elimination:
    """Which coordinates are kept. In them, a matrix M of theirs is `backward`ᵀ M `backward`."""

    def __init__(
        self, frame: GlobalFrame, bases: TheirBases, rows: Mapping[str, NDArray[np.intp]]
    ) -> None:
        turns, kept, backward, order = [], list[bool](), [], []
        for space, places in rows.items():
            for key in frame.blocks[space]:
                functions = bases.functions[space][key]
                is_gone = places[functions.numbers] == CONDENSED
                turn, gone = np.eye(len(is_gone)), int(is_gone.sum())
                if 0 < gone < len(is_gone):
                    turn = np.linalg.qr(functions.forward[:, is_gone], "complete")[0]
                turns.append(turn)
                kept += [False] * gone + [True] * (len(is_gone) - gone)
                backward += [functions.backward[~is_gone] @ turn[:, gone:]] * (not is_gone.all())
                order.append(places[functions.numbers[~is_gone]])
        self.turn, self.is_kept = sparse.csr_array(sparse.block_diag(turns)), np.array(kept)
        self.backward = sparse.csr_array(sparse.block_diag(backward))[
            np.argsort(np.concatenate(order))
        ]


class Condensed:
    """The Schur complement, on the kept coordinates: those of σ, then from `split` on those of u.

    `cells` has those of each cell. Rounding the cells' matrices by a unit moves the entry (i, j)
    by about `noise[i] * noise[j]` units.
    """

    def __init__(
        self, frame: GlobalFrame, system: SaddlePoint, elimination: Elimination, factor: float = 1
    ) -> None:
        """`factor` multiplies the stabilisation."""
        is_kept, turn = elimination.is_kept, elimination.turn
        position, size = np.cumsum(is_kept) - 1, int(is_kept.sum())
        self.split = int(is_kept[: system.split].sum())
        self.cells = [position[own[is_kept[own]]] for own in system.indices]
        squares, shares, extensions = np.zeros(size), [], []
        for number, (share, own) in enumerate(zip(system.shares, system.indices, strict=True)):
            factors = np.abs(frame.factors[frame.complex.space_names[-2]][number])
            whole, rotation = share.matrix.high.copy(), turn[own][:, own].toarray()
            whole[: len(factors), : len(factors)] += (factor - 1) * share.stabilisation
            whole = rotation.T @ whole @ rotation
            scales = _scales(whole, factors)
            scaled, kept = whole / np.outer(scales, scales), is_kept[own]
            extension = _extension(scaled, kept, len(factors), number) * scales[kept]
            shares.append(extension.T @ scaled @ extension)
            squares[self.cells[number]] += (extension**2).sum(axis=0)
            extensions.append(extension[~kept] / scales[~kept, None])
        gone = [own[~is_kept[own]] for own in system.indices]
        inner = _summed(gone, self.cells, extensions, (system.size, size))
        outer = sparse.eye_array(system.size, format="csc")[:, np.flatnonzero(is_kept)]
        self.matrix = _summed(self.cells, self.cells, shares, (size, size))
        # Its transpose condenses a right-hand side.
        self.extension = sparse.csr_array(turn @ (inner + outer))
        self.noise: Doubles = np.sqrt(squares)


def _scales(matrix: Doubles, factors: Doubles) -> Doubles:
    """Those that give both blocks of a cell's matrix a norm of 1 in its own frame."""
    count = len(factors)
    on_sigma = factors * norm(matrix[:count, :count] / np.outer(factors, factors)) ** 0.5
    on_u = np.full(len(matrix) - count, norm(matrix[count:, :count] / on_sigma))
    return np.concatenate([on_sigma, on_u])


def _extension(matrix: Doubles, kept: NDArray[np.bool_], split: int, cell: int) -> Doubles:
    """From the kept coordinates to all of them, with the equations of the others met."""
    inner, moments = matrix[np.ix_(~kept, ~kept)], int((~kept[:split]).sum())
    coupling = inner[moments:, :moments]
    if len(coupling) > moments or (
        len(coupling) and np.linalg.matrix_rank(coupling, _UNCOUPLED) < len(coupling)
    ):
        raise InputError(
            f"system.rows: cells[{cell}] cannot condense these unknowns: some of its deflections"
            " that have no row are coupled to none of its moments that have no row"
        )
    extension = np.eye(len(kept))[:, kept]
    try:
        extension[~kept] = -np.linalg.solve(inner, matrix[np.ix_(~kept, kept)])
    except np.linalg.LinAlgError:
        raise UnresolvedError("a cell's own block is singular in double precision") from None
    return extension


def _summed(
    rows: list[NDArray[np.intp]],
    columns: list[NDArray[np.intp]],
    blocks: list[Doubles],
    shape: tuple[int, int],
) -> sparse.csr_array:
    pairs = list(zip(rows, columns, strict=True))
    i = np.concatenate([np.repeat(own, len(others)) for own, others in pairs])
    j = np.concatenate([np.tile(others, len(own)) for own, others in pairs])
    return sparse.csr_array((np.concatenate([block.ravel() for block in blocks]), (i, j)), shape)
