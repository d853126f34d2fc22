"""The bases of every cell of a mesh snapshot, on the global coordinates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ddrcheck.checking.judging.change_of_basis import bases_check
from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.cell_work import CellWork
from ddrcheck.checking.judging.meshes.locating import place
from ddrcheck.checking.judging.results import Place
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription
from ddrcheck.discrete.spaces import Block


@dataclass(frozen=True)
class BlockFunctions:
    """One block of one cell: its global numbers, and for each a column of global coordinates."""

    numbers: NDArray[np.intp]
    forward: Doubles
    backward: Doubles


class TheirBases:
    """`functions` has each space, by cell and block, unless some cell's are no basis."""

    def __init__(
        self,
        given: MeshDescription,
        frame: GlobalFrame,
        works: Sequence[CellWork],
        tolerance: float,
    ) -> None:
        self._given, self._frame = given, frame
        self.functions: dict[str, dict[tuple[int, Block], BlockFunctions]] = {
            space: {} for space in given.unknowns if all(space in work.bases for work in works)
        }
        # How much the bases magnify rounding.
        self.condition = 1.0
        self._findings: list[tuple[Place, str]] = []
        for number, work in enumerate(works):
            for found, reason in work.findings:
                self._note(number, found, reason, tolerance)
            for space in list(self.functions):
                self._read(number, space, work)
        self.check = bases_check(self._findings, tolerance)

    def maps(self, space: str) -> tuple[sparse.csr_array, sparse.csr_array]:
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

    def _read(self, cell: int, space: str, work: CellWork) -> None:
        for block, rows in self._frame.rows[space][cell].items():
            own, forward, backward = work.bases[space][block]
            factors = self._frame.factors[space][cell][rows.start : rows.stop]
            forward, backward = forward / factors[:, None], backward * factors
            sizes = np.abs(forward).max(axis=0), np.abs(backward).max(axis=1)
            if not np.max(sizes) < 1e100:
                reason = f"spaces.{space}: {block} is out of scale"
                self._note(cell, Place.of(block, math.inf), reason, 0)
                del self.functions[space]
                return
            self.condition = max(self.condition, float((sizes[0] * sizes[1]).max()))
            numbers = self._given.unknowns[space][cell][own]
            self.functions[space][cell, block] = BlockFunctions(numbers, forward, backward)

    def _note(self, cell: int, found: Place, reason: str, tolerance: float) -> None:
        """Only a fault needs its place in the mesh."""
        if not found.error <= tolerance:
            found = place(self._frame.sites, cell, found.block, found.error)
        self._findings.append((found, f"cells[{cell}].{reason}"))
