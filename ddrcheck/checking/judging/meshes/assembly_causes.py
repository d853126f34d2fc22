"""The usual mistakes of an assembly, recognised from their pattern. They change no verdict."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from ddrcheck.checking.judging.causes import factor_wording
from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.assembled import AssembledPair
from ddrcheck.checking.judging.meshes.locating import boundary_mask, place
from ddrcheck.checking.judging.operators import explained
from ddrcheck.checking.judging.results import Check, cells_text
from ddrcheck.checking.judging.standard import Standard
from ddrcheck.checking.judging.weights import STABILISATION, UNEXPLAINED, Weight, fitted_weight
from ddrcheck.checking.snapshots.meshes.global_frame import reversal
from ddrcheck.discrete.spaces import Block

_MOST_EDGES = 40


def global_weights(found: AssembledPair, terms: Mapping[str, Doubles]) -> list[Weight]:
    """One factor in every cell: on the whole, or on a part of a product."""
    parts = {"the whole operator": found.ours}
    if terms:
        parts |= {STABILISATION: np.sum(list(terms.values())[1:], axis=0), **terms}
    return fitted_weight(found.difference, {n: part * found.weights for n, part in parts.items()})


def assembly_causes(found: AssembledPair, worst: int, standard: Standard) -> list[str]:
    """`worst` is the cell with the largest error."""
    lines, boundary = _sharing(found) or _cells(found) or _direction(found, worst), _boundary(found)
    if lines or boundary:
        standard.patterned.add(found.name)
    if not lines and not found.is_product:
        alone = explained(
            Check(found.name, "fail"), found.frame.local(worst), found.on(worst), standard
        )
        lines = [f"in cell {worst}, {line}" for line in alone.notes]
    return [*lines, *boundary]


def _explains(found: AssembledPair, remainder: Doubles) -> bool:
    return bool(np.linalg.norm(remainder) < UNEXPLAINED * np.linalg.norm(found.difference))


def _sharing(found: AssembledPair) -> list[str]:
    if not found.is_product:
        if _explains(found, (found.theirs - found.counts * found.ours) * found.weights):
            return ["the rows that cells share are added up: list each from one cell only"]
        return []
    shares = found.spread(found.shares)
    nearest = np.abs(found.theirs - found.ours)
    np.minimum.at(nearest, found.entry, np.abs(found.theirs[found.entry] - shares))
    if _explains(found, nearest * found.weights):
        return [
            "entries are overwritten instead of added: where cells meet, one cell's share is left"
        ]
    if _explains(found, (found.theirs - found.ours / found.counts) * found.weights):
        return ["entries are averaged instead of added, where cells meet"]
    return []


def _cells(found: AssembledPair) -> list[str]:
    """A factor on the share of each cell. A glued row may come from any cell that has it."""
    counted = found.weights * (found.is_product | (found.counts == 1))
    values = found.spread(found.shares) * counted[found.entry]
    owners = np.repeat(found.frame.cells, [share.size for share in found.shares])
    design = sparse.csr_array((values, (found.entry, owners)))
    target = found.difference * (counted > 0)
    excess = lsqr(design, target, atol=1e-13, btol=1e-13, iter_lim=200)[0]
    misfit, largest = np.linalg.norm(design @ excess - target), np.abs(excess).max()
    is_seen = np.linalg.norm(target) > UNEXPLAINED * np.linalg.norm(found.difference)
    if not (is_seen and misfit < UNEXPLAINED * np.linalg.norm(target)):
        return []
    groups = defaultdict(list)
    for cell in np.flatnonzero(np.abs(excess) > UNEXPLAINED * largest).tolist():
        groups[factor_wording(1 + excess[cell], 1e-7 * largest)].append(cell)
    return [
        f"left out of the assembly: {cells_text(cells)}"
        if words.startswith("is missing")
        else f"the share of {cells_text(cells)} {words}"
        for words, cells in list(groups.items())[:3]
    ]


def _direction(found: AssembledPair, cell: int) -> list[str]:
    """Whether the cell's share is right for some of its edges taken from the other end."""
    frame, entries = found.frame, found.of_cell[cell]
    weights = found.weights[entries] * ((found.counts[entries] == 1) | (not found.is_product))

    share = found.shares[cell] / found.own(cell, np.ones(entries.shape))

    def misfit(edges: Sequence[int]) -> float:
        left, right = (_signs(found, space, cell, edges) for space in found.spaces)
        turned = share * np.outer(left, right)
        return float(np.linalg.norm((found.theirs[entries] - turned) * weights))

    count, turned = len(frame.sites.polygons[cell].edges), list[int]()
    if count > _MOST_EDGES or not misfit([]) > UNEXPLAINED * np.abs(found.difference).max():
        return []
    while len(turned) < count:
        turned.append(min(set(range(count)) - {*turned}, key=lambda e: misfit([*turned, e])))
        if misfit(turned) < UNEXPLAINED * misfit([]):
            edges = (place(frame.sites, cell, Block("edge", e), 0).site for e in sorted(turned))
            return [
                f"opposite directions: cell {cell} is assembled as if {' and '.join(edges)} ran"
                " the other way than its `edges` say"
            ]
    return []


def _signs(found: AssembledPair, space: str, cell: int, edges: Sequence[int]) -> Doubles:
    signs = np.ones(len(found.frame.indices[space][cell]))
    for block, rows in found.frame.rows[space][cell].items():
        if block.entity == "edge" and block.number in edges:
            signs[rows] = reversal(found.frame.shapes[space][block.component])
    return signs


def _boundary(found: AssembledPair) -> list[str]:
    rows, columns = (boundary_mask(found.frame, space) for space in found.spaces)
    inside = ~(rows[found.rows] | columns[found.columns])
    shared = found.counts[inside] > 1 if found.is_product else inside
    # Where no cells meet, everything is on the boundary, and that says nothing.
    if not (found.frame.sites.has_interior_edge and shared.any()):
        return []
    if not _explains(found, found.difference[inside]):
        return []
    return [
        "it is wrong only on the boundary: give the matrix as it is before any boundary condition"
    ]
