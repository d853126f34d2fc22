"""An assembled operator against the reference, cell by cell."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ddrcheck.checking.judging.causes import aspect_ratio, thin_cell
from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.assembled import Assembly
from ddrcheck.checking.judging.meshes.assembly_causes import (
    assembly_causes,
    global_weights,
    weight_text,
)
from ddrcheck.checking.judging.meshes.free_on_mesh import judge_free_on_mesh, scaled_interpolates
from ddrcheck.checking.judging.meshes.locating import cells_text, place
from ddrcheck.checking.judging.meshes.their_bases import TheirBases
from ddrcheck.checking.judging.product_terms import (
    NO_STABILISATION,
    Entries,
    ProductTerms,
    Weight,
    out_of_sight,
)
from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.judging.weight_advice import DELIBERATE, declare_any, declare_weight
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.meshes.global_frame import CellReference, GlobalFrame
from ddrcheck.checking.snapshots.meshes.mesh_description import Assembled
from ddrcheck.discrete.spaces import Block


@dataclass(frozen=True)
class _Share:
    """An operator's matrix, or a product's terms and the interpolates on which they are simple."""

    terms: Mapping[str, Doubles]
    interpolates: Doubles | None = None
    is_stabilised: bool = True


class OperatorCheck:
    """Give it each cell in turn, then ask for the check."""

    def __init__(
        self, name: str, given: Assembled, frame: GlobalFrame, bases: TheirBases, tolerance: float
    ) -> None:
        self.name, self._given, self._frame, self._tolerance = name, given, frame, tolerance
        self._spaces = contents.sides(frame.complex, name)
        self._maps = [bases.maps(space) for space in self._spaces]
        self._shares: list[_Share] = []
        self.has_pattern = False

    def add(self, cell: CellReference) -> None:
        if not (weighting := self._given.weighting):
            self._shares.append(_Share({"": cell.operator(self.name).to_numpy()}))
            return
        terms = {name: term.to_numpy() for name, term in cell.terms(weighting).items()}
        interpolates = scaled_interpolates(cell, self._spaces[0])
        self._shares.append(_Share(terms, interpolates, not weighting.vanishes(cell.own)))

    def check(self) -> Check:
        given, name = self._given, self.name
        if note := self._unusable():
            return Check(name, "fail", math.inf, notes=(note,))
        if given.weighting and given.weighting.is_free:
            return self._as_free()
        found, tolerance = self._found, self._tolerance
        errors, stray = found.cell_errors(), float(found.stray_errors().max(initial=0))
        error = float(np.max([errors.max(), stray]))
        if error <= tolerance:
            check = Check(name, "pass", error)
            return self._by_terms(check) if given.weighting else check
        places, worst = found.places(found.difference, tolerance), int(errors.argmax())
        if not error < 1e100:
            return Check(name, "fail", math.inf, places, ("its entries are far too large",))
        notes = ["it couples unknowns that no cell has together"] * (stray > tolerance)
        if errors[worst] > tolerance:
            weights = global_weights(found, self._terms if given.weighting else {})
            notes += [*map(weight_text, weights), *self._advice(weights)]
            notes += [] if weights else assembly_causes(found, worst, tolerance)
        self.has_pattern = bool(notes)
        if not notes and given.weighting and error > DELIBERATE:
            notes += declare_any(f"operators.{name}") * (self._as_free().status == "pass")
        notes = notes or thin_cell(self._frame.sites.polygons[worst], self._frame.degree, error)
        return Check(name, "fail", error, places, tuple(notes))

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
    def _raw(self) -> Any:
        given, shape = self._given, tuple(backward.shape[0] for _, backward in self._maps)
        return sparse.csr_array((given.values, (given.rows, given.columns)), shape)

    def _assembly(self) -> Assembly:
        (forward, _), (_, backward) = self._maps
        left = backward.T if self._given.weighting else forward
        shares = [np.sum(list(share.terms.values()), axis=0) for share in self._shares]
        return Assembly(self._frame, self.name, shares, left @ self._raw @ backward)

    _found = cached_property(_assembly)

    @cached_property
    def _terms(self) -> dict[str, Doubles]:
        names = self._shares[0].terms
        return {n: self._found.summed([share.terms[n] for share in self._shares]) for n in names}

    def _as_free(self) -> Check:
        potentials = [next(iter(share.terms.values())) for share in self._shares]
        interpolates = [s.interpolates for s in self._shares if s.interpolates is not None]
        return judge_free_on_mesh(self._assembly(), potentials, interpolates, self._tolerance)

    def _advice(self, weights: Sequence[Weight]) -> tuple[str, ...]:
        if not (weighting := self._given.weighting):
            return ()
        return declare_weight(f"operators.{self.name}", weights, float(weighting.weight))

    def _by_terms(self, check: Check) -> Check:
        """A product that passes as a whole, each term on its own scale in each cell."""
        faults: dict[int, tuple[float, str]] = {}
        resolutions: dict[str, float] = {}
        if not (cells := [c for c, share in enumerate(self._shares) if share.is_stabilised]):
            return replace(check, unexercised=(NO_STABILISATION,))
        for cell in cells:
            alone, together = self._cell_terms(cell)
            # The fault may be in this cell alone, or in its neighbours as well.
            weights = together.wrong_weights() or alone.wrong_weights()
            if wrong := [
                (abs(w.factor - 1), w.part) for w in weights if abs(w.factor - 1) > self._tolerance
            ]:
                faults[cell] = max(wrong)
            elif excess := alone.excess(self._tolerance):
                faults[cell] = excess
            for part, resolution in alone.resolutions().items():
                resolutions[part] = max(resolutions.get(part, 0), resolution)
        if not faults:
            blurred, hidden = out_of_sight(resolutions, self._tolerance)
            return replace(check, notes=blurred, unexercised=hidden)
        self.has_pattern = True
        order = sorted(faults, key=lambda cell: -faults[cell][0])
        places = tuple(place(self._frame.sites, c, Block("cell"), faults[c][0]) for c in order)
        part = Counter(part for _, part in faults.values()).most_common(1)[0][0]
        note = f"it is wrong on the smaller scale of {part}, in {cells_text(order)}"
        return Check(self.name, "fail", places[0].error, places, (note,))

    def _cell_terms(self, cell: int) -> tuple[ProductTerms, ProductTerms]:
        found, frame, space = self._found, self._frame, self._spaces[0]
        own = found.of_cell[cell]
        backward = self._transposed[frame.indices[space][cell]]
        numbers = np.unique(backward.indices)
        backward = backward[:, numbers].toarray().T / frame.factors[space][cell]
        sizes = np.linalg.norm(backward, axis=1)
        raw = self._raw[numbers][:, numbers].toarray()
        entries = Entries(raw * np.outer(sizes, sizes), backward / sizes[:, None])
        aspect = max(self._aspects[c] for c in frame.sites.neighbourhood(cell))
        difference = found.own(cell, found.theirs[own] - found.ours[own])
        alone = {name: found.own(cell, term) for name, term in self._shares[cell].terms.items()}
        others = found.own(cell, found.ours[own] - found.shares[cell])
        together = {name: found.own(cell, term[own]) for name, term in self._terms.items()}
        return (
            ProductTerms(alone, difference, entries, aspect, others),
            ProductTerms(together, difference, entries, aspect),
        )

    @cached_property
    def _transposed(self) -> Any:
        return sparse.csr_array(self._maps[1][1].T)

    @cached_property
    def _aspects(self) -> list[float]:
        return list(map(aspect_ratio, self._frame.sites.polygons))
