"""All that needs high precision in one cell of a mesh. Any process can do it, and keeps doubles."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.checking.judging.change_of_basis import ChangeOfBasis
from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.products.cells import CellProduct, ProductShare
from ddrcheck.checking.judging.results import Place
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.description import CellDescription
from ddrcheck.checking.snapshots.entries import DOUBLE_BITS
from ddrcheck.checking.snapshots.meshes.cell_references import CellReference
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured, UnresolvedError
from ddrcheck.checking.snapshots.meshes.saddle_point import SystemShare
from ddrcheck.checking.snapshots.sampling import Sampler
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.spaces import Block
from ddrcheck.runtime.errors import located

# Some functions of a cell: their positions in its list, the map to its coordinates, and back.
BlockBasis = tuple[list[int], Doubles, Doubles]


@dataclass
class CellWork:
    """On the cell's orthonormal coordinates. `bases` lacks a space whose functions are no basis.

    `systems` has its share of each problem, or why there is none. A cell with no neighbours
    also has the `differences` and `products` that a snapshot of that one cell would.
    """

    findings: list[tuple[Place, str]] = field(default_factory=list)
    bases: dict[str, dict[Block, BlockBasis]] = field(default_factory=dict)
    magnification: Mapping[str, float] = field(default_factory=dict)
    operators: dict[str, Doubles] = field(default_factory=dict)
    shares: dict[str, ProductShare] = field(default_factory=dict)
    systems: dict[str, SystemShare | str] = field(default_factory=dict)
    differences: dict[str, Doubles] = field(default_factory=dict)
    products: dict[str, CellProduct] = field(default_factory=dict)

    def forget(self, operator: str) -> None:
        """Free the memory of one that has been judged."""
        self.operators.pop(operator, None)
        self.shares.pop(operator, None)


def work_on(
    cell: CellReference,
    given: CellDescription,
    operators: Mapping[str, Weighting | None],
    problems: Mapping[str, Manufactured],
    alone: Mapping[str, Doubles],
) -> CellWork:
    """`alone` has their matrices on the cell's unknowns, if it has no neighbours."""
    work = CellWork()
    with located(f"cells[{cell.placed.number}]"):
        changes = _read_bases(work, cell, given)
    for name, weighting in operators.items():
        if weighting:
            terms = {part: term.high for part, term in cell.terms(weighting).items()}
            work.shares[name] = ProductShare.of(cell.own, weighting.product.space, terms)
        else:
            work.operators[name] = cell.operator(name).to_numpy()
    for name, table in alone.items() if len(work.bases) == len(changes) else ():
        target, source = (changes[space] for space in contents.sides(cell.complex, name))
        matrix = Approximate.from_numpy(table)
        if weighting := operators[name]:
            product = CellProduct.alone(cell.own, weighting, matrix, source.backward)
            work.products[name], work.differences[name] = product, product.difference
        else:
            theirs = target.forward @ matrix @ source.backward
            work.differences[name] = (theirs - cell.operator(name)).to_numpy()
    for name, problem in problems.items():
        same = [share for other, share in work.systems.items() if problems[other] == problem]
        try:
            work.systems[name] = same[0] if same else SystemShare.of(cell, problem)
        except UnresolvedError as error:
            work.systems[name] = str(error)
    return work


def _read_bases(
    work: CellWork, cell: CellReference, given: CellDescription
) -> dict[str, ChangeOfBasis]:
    sampler, changes = Sampler(cell.own.local.cell, given.points, DOUBLE_BITS), {}
    for space, parts in given.spaces.items():
        changes[space] = change = ChangeOfBasis(cell.frames[space], parts, sampler, DOUBLE_BITS)
        work.findings += [*change.residuals, *change.defects]
        if not change.defects:
            work.bases[space] = {
                block: (change.columns[block], forward.to_numpy(), backward.to_numpy())
                for block, (forward, backward) in change.blocks.items()
            }
    work.magnification = sampler.magnification
    return changes
