"""The change from an implementation's bases to orthonormal ones, and the check `bases`."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import product

from flint import arb_mat

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.checking.judging.results import ABSENT, Check, Place
from ddrcheck.checking.snapshots.description import Sampled
from ddrcheck.checking.snapshots.sampling import Sampler, badly_placed, column_norms
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.spaces import Block


class ChangeOfBasis:
    """`forward` maps their coefficients to coordinates in the frame, and `backward` back.

    `blocks` has that pair for each block, and `columns` the positions of its functions.
    `residuals` tells how far each block is from its space. If there are `defects`, the functions
    are no basis, and the two maps mean nothing.
    """

    def __init__(self, frame: Frame, parts: Sequence[Sampled], sampler: Sampler, bits: int) -> None:
        self.residuals: list[tuple[Place, str]] = []
        self.defects: list[tuple[Place, str]] = []
        self._frame, self._sampler, self._bits = frame, sampler, bits
        columns: dict[Block, list[int]] = {}
        count = 0
        for part in parts:
            columns.setdefault(part.block, []).extend(range(count, count + part.samples.rows))
            count += part.samples.rows
        self.columns, self._count = columns, count
        self.blocks = {
            block: pair
            for block, unknowns in columns.items()
            if unknowns and (pair := self._block(block, [p for p in parts if p.block == block]))
        }

    @cached_property
    def forward(self) -> Approximate:
        return self._joined({block: pair[0] for block, pair in self.blocks.items()})

    @cached_property
    def backward(self) -> Approximate:
        return self._joined({b: pair[1].transpose() for b, pair in self.blocks.items()}).transpose()

    def _joined(self, parts: Mapping[Block, Approximate]) -> Approximate:
        whole = arb_mat(self._frame.space.dimension, self._count)
        for block, part in parts.items():
            places = product(self._frame.rows[block], self.columns[block])
            for place, entry in zip(places, part.entries.entries(), strict=True):
                whole[place] = entry
        return Approximate(whole)

    def _block(self, block: Block, parts: Sequence[Sampled]) -> tuple[Approximate, ...]:
        tables = [part.samples for part in parts if part.samples.rows]
        path, size = tables[0].path, self._frame.space.sizes[block]
        count = sum(table.rows for table in tables)
        if broken := next((table.not_finite for table in tables if table.not_finite), None):
            return self._defect(block, f"{broken} is not a finite number")
        if count != size:
            return self._defect(block, f"{path}: {count} functions for a space of dimension {size}")
        width = len(tables[0].entries) // tables[0].rows
        samples = Approximate.stack([table.matrix(width) for table in tables]).transpose()
        coordinates, residuals = self._sampler.fit(self._frame, block, samples)
        names = [f"{table.path}[{row}]" for table in tables for row in range(table.rows)]
        residual, name = max(zip(residuals, names, strict=True))
        self.residuals.append((Place.of(block, residual), f"{name} does not lie in its space"))
        try:
            inverse = coordinates.inverse()
            # How far rounding each function could move the others' coefficients.
            sizes = zip(column_norms(coordinates), column_norms(inverse.transpose()), strict=True)
            condition = max(float(function * dual) for function, dual in sizes)
        except ZeroDivisionError:
            condition = math.inf
        if not math.log2(condition) < self._bits - 7:
            return self._defect(block, f"{path}: at this precision the functions are dependent")
        return coordinates, inverse

    def _defect(self, block: Block, reason: str) -> tuple[Approximate, ...]:
        self.defects.append((Place.of(block, math.inf), reason))
        return ()


def bases_check(findings: Sequence[tuple[Place, str]], tolerance: float) -> Check:
    """From the residuals and defects of every basis."""
    if not findings:
        return Check("bases", "skipped", notes=ABSENT)
    found = sorted(findings, key=lambda item: -item[0].error)
    faulty = [item for item in found if not item[0].error <= tolerance]
    places, notes = tuple(p for p, _ in faulty), tuple(reason for _, reason in faulty[:4])
    return Check("bases", "fail" if faulty else "pass", found[0][0].error, places, notes)


def rule_out_sampling(
    checks: Sequence[Check], magnification: Mapping[str, float], bits: int
) -> None:
    """A failure that the points alone could cause says nothing of the code."""
    first = next((check.error or math.inf for check in checks if check.status == "fail"), math.inf)
    for entity, factor in magnification.items():
        if factor > 1e6 and first < 10 * math.ldexp(factor, -bits):
            raise badly_placed(entity)
