"""The bases of every cell of a mesh snapshot, on the global coordinates."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ddrcheck.checking.judging.change_of_basis import ChangeOfBasis, bases_check
from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.locating import place
from ddrcheck.checking.judging.results import Place
from ddrcheck.checking.snapshots.entries import DOUBLE_BITS
from ddrcheck.checking.snapshots.meshes.global_frame import CellReference, GlobalFrame
from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription
from ddrcheck.checking.snapshots.sampling import Sampler
from ddrcheck.discrete.spaces import Block
from ddrcheck.runtime.errors import located


@dataclass(frozen=True)
class Functions:
    """One block of one cell: its global numbers, and for each a column of global coordinates."""

    numbers: NDArray[np.intp]
    forward: Doubles
    backward: Doubles


class TheirBases:
    """`functions` has each space, by cell and block, unless some cell's are no basis."""

    def __init__(self, given: MeshDescription, frame: GlobalFrame, tolerance: float) -> None:
        self._given, self._frame = given, frame
        self.functions: dict[str, dict[tuple[int, Block], Functions]] = {
            space: {} for space in given.unknowns
        }
        # How much the sample points, and the bases themselves, magnify rounding.
        self.magnification: dict[tuple[int, str], float] = {}
        self.condition = 1.0
        self._findings: list[tuple[Place, str]] = []
        for number in frame.cells:
            with located(f"cells[{number}]"), frame.cell(number) as cell:
                self._read(cell)
        self.check = bases_check(self._findings, tolerance)

    def maps(self, space: str) -> tuple[Any, Any]:
        """From their unknowns to the global coordinates, and back. The cells must be glued."""
        blocks = self._frame.blocks[space]
        firsts = [self.functions[space][key] for key in blocks]
        numbers = np.concatenate([first.numbers for first in firsts])
        order = sparse.csr_array(
            (np.ones(len(numbers)), (np.arange(len(numbers)), numbers)),
            (len(numbers), self._given.size(space)),
        )
        forward = sparse.csr_array(sparse.block_diag([first.forward for first in firsts]))
        backward = sparse.csr_array(sparse.block_diag([first.backward for first in firsts]))
        return forward @ order, sparse.csr_array(order.T @ backward)

    def _read(self, cell: CellReference) -> None:
        number, given = cell.number, self._given.cells[cell.number]
        sampler = Sampler(cell.own.local.cell, given.points, DOUBLE_BITS)
        for space, parts in given.spaces.items():
            change = ChangeOfBasis(cell.frames[space], parts, sampler, DOUBLE_BITS)
            for found, reason in (*change.residuals, *change.defects):
                self._note(number, found.block, found.error, reason)
            if change.defects:
                self.functions.pop(space, None)
            if space not in self.functions:
                continue
            factors = self._frame.factors[space][number]
            forward = change.forward.to_numpy() / factors[:, None]
            backward = change.backward.to_numpy() * factors
            for block, rows in cell.frames[space].rows.items():
                own = change.columns[block]
                pair = forward[np.ix_(rows, own)], backward[np.ix_(own, rows)]
                sizes = np.abs(pair[0]).max(axis=0), np.abs(pair[1]).max(axis=1)
                if not np.max(sizes) < 1e100:
                    self._note(number, block, math.inf, f"spaces.{space}: {block} is out of scale")
                    del self.functions[space]
                    break
                self.condition = max(self.condition, float((sizes[0] * sizes[1]).max()))
                numbers = self._given.unknowns[space][number][own]
                self.functions[space][number, block] = Functions(numbers, *pair)
        self.magnification |= {(number, e): size for e, size in sampler.magnification.items()}

    def _note(self, cell: int, block: Block, error: float, reason: str) -> None:
        where = place(self._frame.sites, cell, block, error)
        self._findings.append((where, f"cells[{cell}].{reason}"))
