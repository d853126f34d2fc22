"""An assembled operator against the reference, cell by cell."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ddrcheck.checking.judging.causes import weight_causes
from ddrcheck.checking.judging.discrepancy import Doubles, aspect_ratio
from ddrcheck.checking.judging.meshes.assembled import AssembledPair
from ddrcheck.checking.judging.meshes.assembly_causes import assembly_causes, global_weights
from ddrcheck.checking.judging.meshes.cell_work import CellWork
from ddrcheck.checking.judging.meshes.locating import place
from ddrcheck.checking.judging.meshes.their_bases import TheirBases
from ddrcheck.checking.judging.operators import on_smallest_scale
from ddrcheck.checking.judging.products.cells import CellProduct, ProductOnCells, TheirEntries
from ddrcheck.checking.judging.products.free import FreeProduct
from ddrcheck.checking.judging.products.weighted import WeightedProduct
from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.judging.standard import MARKED, Standard
from ddrcheck.checking.judging.weights import meant_weight
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.mesh_description import SparseOperator
from ddrcheck.discrete.spaces import Block
from ddrcheck.runtime.workers import Mapper

_STRAY = "it couples unknowns that no cell has together"


class OperatorCheck:
    def __init__(
        self,
        name: str,
        given: SparseOperator,
        frame: GlobalFrame,
        bases: TheirBases,
        works: Sequence[CellWork],
    ) -> None:
        self._name, self._given, self._frame, self._works = name, given, frame, works
        self._spaces = contents.sides(frame.complex, name)
        self._maps = [bases.maps(space) for space in self._spaces]

    def judged(self, standard: Standard, mapper: Mapper) -> Check:
        name, weighting = self._name, self._given.weighting
        if note := self._unusable():
            return Check(name, "fail", math.inf, notes=(note,))
        if weighting and weighting.is_free:
            check = FreeProduct(self._on_cells(), standard).judged(name, float(weighting.weight))
            if not (stray := self._found.stray_error) > standard.tolerance:
                return check
            places = self._found.places(0 * self._found.difference, standard.tolerance)
            return Check(name, "fail", stray, places, (_STRAY,))
        check = self._in_norm(standard)
        if not weighting:
            return self._on_smallest_scales(check, standard) if check.status == "pass" else check
        if name in standard.patterned or check.error == math.inf:
            return check
        product = WeightedProduct(self._on_cells(), standard, mapper)
        return product.judged(check, float(weighting.weight))

    def _in_norm(self, standard: Standard) -> Check:
        name, found, tolerance = self._name, self._found, standard.tolerance
        errors, weighting = found.cell_errors(), self._given.weighting
        error = float(np.max([errors.max(), found.stray_error]))
        if error <= tolerance if weighting else standard.admits(error):
            return Check(name, "pass", error)
        places, worst = found.places(found.difference, tolerance), int(errors.argmax())
        if not error < 1e100:
            return Check(name, "fail", math.inf, places, ("its entries are far too large",))
        notes = [_STRAY] * (found.stray_error > tolerance)
        if errors[worst] > tolerance:
            weights = global_weights(found, self._terms if weighting else {})
            notes += weight_causes(weights) or assembly_causes(found, worst, standard)
            if weighting and (weight := meant_weight(weights, float(weighting.weight))):
                standard.stabilisations[name] = weight
            standard.patterned |= {name} if weights else set()
            standard.marked |= {name for w in weights if abs(w.factor - 1) > MARKED}
        standard.patterned |= {name} if _STRAY in notes else set()
        return Check(name, "fail", error, places, tuple(notes))

    def _on_smallest_scales(self, check: Check, standard: Standard) -> Check:
        verdict, frame = check, self._frame
        for cell in frame.cells:
            found = on_smallest_scale(check, frame.local(cell), self._found.on(cell), standard)
            if found.status != "pass":
                where = place(frame.sites, cell, Block("cell"), found.error or 0)
                if (verdict := replace(found, places=(where,))).status == "fail":
                    break
        return verdict

    def _unusable(self) -> str | None:
        given = self._given
        for index in np.flatnonzero(~np.isfinite(given.values))[:1]:
            return (
                f"the entry in row {given.rows[index]}, column {given.columns[index]} is not finite"
            )
        for numbers, (_, backward), space in zip(
            (given.rows, given.columns), self._maps, self._spaces, strict=True
        ):
            is_unused = np.diff(backward.indptr)[numbers] == 0
            for number in numbers[is_unused & (given.values != 0)][:1]:
                return f"it has an entry for unknown {number} of {space}, which no cell lists"
        return None

    @cached_property
    def _raw(self) -> sparse.csr_array:
        given, (rows, columns) = self._given, (backward.shape[0] for _, backward in self._maps)
        return sparse.csr_array((given.values, (given.rows, given.columns)), (rows, columns))

    @cached_property
    def _found(self) -> AssembledPair:
        ((forward, _), (_, backward)), name = self._maps, self._name
        if self._given.weighting:
            left, shares = self._transposed, (work.shares[name].whole for work in self._works)
        else:
            left, shares = forward, (work.operators[name] for work in self._works)
        precise = self._works[0].differences.get(name)
        return AssembledPair(self._frame, name, shares, left @ self._raw @ backward, precise)

    @cached_property
    def _terms(self) -> dict[str, Doubles]:
        shares = [work.shares[self._name] for work in self._works]
        return {n: self._found.summed(share.terms[n] for share in shares) for n in shares[0].terms}

    def _on_cells(self) -> ProductOnCells:
        sites = self._frame.sites
        return ProductOnCells(
            sites.polygons,
            self._product,
            sites.neighbourhood,
            lambda cell, error: place(sites, cell, Block("cell"), error),
        )

    def _product(self, cell: int) -> CellProduct:
        if alone := self._works[cell].products.get(self._name):
            return alone
        found, frame, space, weighting = (
            self._found,
            self._frame,
            self._spaces[0],
            self._given.weighting,
        )
        own, indices, factors = (
            found.of_cell[cell],
            frame.indices[space][cell],
            frame.factors[space][cell],
        )
        backward = self._transposed[indices]
        numbers = np.unique(backward.indices)
        dense = backward[:, numbers].toarray().T / factors
        sizes = np.linalg.norm(dense, axis=1)
        raw = self._raw[numbers][:, numbers].toarray()
        ours = next(iter(self._terms.values())) if weighting and weighting.is_free else found.ours
        return CellProduct(
            self._works[cell].shares[self._name],
            {name: found.own(cell, term[own]) for name, term in self._terms.items()},
            found.own(cell, found.theirs[own] - ours[own]),
            TheirEntries(raw * np.outer(sizes, sizes), dense / sizes[:, None]),
            1 / found.counts[own],
            indices,
            factors,
            max(self._aspects[other] for other in frame.sites.neighbourhood(cell)),
        )

    @cached_property
    def _transposed(self) -> sparse.csr_array:
        return sparse.csr_array(self._maps[1][1].T)

    @cached_property
    def _aspects(self) -> list[float]:
        return list(map(aspect_ratio, self._frame.sites.polygons))
