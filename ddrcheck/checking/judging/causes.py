"""The usual causes of a failure, recognised from its pattern. They never change a verdict."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ddrcheck.checking.judging.discrepancy import Discrepancy, Doubles, norm
from ddrcheck.checking.judging.results import Place
from ddrcheck.checking.judging.standard import Standard
from ddrcheck.checking.judging.weights import Weight
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.geometry.polygon import Polygon

# A pattern is recognised when it accounts for all but this share of the difference.
_UNEXPLAINED = 1e-4
# An explanation with more factors must fit this many times better.
_BETTER = 30


def causes(name: str, local: LocalComplex, found: Discrepancy, standard: Standard) -> list[str]:
    """Which edges are at fault is no pattern by itself: round-off may pick the same."""
    if not math.isfinite(found.error):
        return []
    if patterns := factor_causes(name, local, found, standard.tolerance):
        standard.patterned.add(name)
    return [*patterns, *_orientation(local, found.places(standard.tolerance))]


def weight_causes(weights: Sequence[Weight], polygon: Polygon | None = None) -> list[str]:
    """With a polygon, a factor may be read as a power of its size."""
    return [f"{w.part} {factor_wording(w.factor, w.uncertainty, polygon)}" for w in weights]


class _Fit(NamedTuple):
    """Theirs is ours times `factor`, but for a remainder of norm `misfit`."""

    factor: float
    uncertainty: float
    misfit: float = 0


def _fit(ours: Doubles, difference: Doubles) -> _Fit | None:
    if not (size := np.abs(ours).max()):
        return None
    excess = float(np.vdot(ours / size, difference / size) / np.vdot(ours / size, ours / size))
    misfit = norm(difference - excess * ours)
    if not misfit <= _UNEXPLAINED * norm(difference):
        return None
    return _Fit(1 + excess, misfit / norm(ours), misfit)


def factor_causes(
    name: str, local: LocalComplex, found: Discrepancy, tolerance: float
) -> list[str]:
    """One factor on the whole, unless factors on blocks fit clearly better."""
    whole = _fit(found.ours, found.difference)
    lines, misfit = _blocks(name, local, found, found.threshold(tolerance))
    if whole and whole.misfit <= _BETTER * max(misfit, 1e-15 * norm(found.difference)):
        return [f"the whole operator {factor_wording(*whole[:2], local.polygon)}"]
    return lines


def factor_wording(
    factor: float, uncertainty: float, polygon: Polygon | None = None, block: Block | None = None
) -> str:
    slack = min(uncertainty, 1e-3)
    if abs(factor + 1) < max(1e-6, slack):
        return "has the wrong sign"
    if abs(factor) < 1e-9:
        return "is missing"
    squares = {"h_T": polygon.diameter_squared} if polygon else {}
    if polygon and block and block.entity == "edge":
        (a, b), (c, d) = (polygon.points[end] for end in polygon.edges[block.number])
        squares["|E|"] = (c - a) ** 2 + (d - b) ** 2
    readings = []
    for symbol, square in squares.items():
        if abs(logarithm := (math.log(square.numerator) - math.log(square.denominator)) / 2) > 1e-3:
            power = round(2 * math.log(abs(factor)) / logarithm) / 2
            if 0 < abs(power) <= 6 and abs(math.log(abs(factor)) - power * logarithm) < max(
                1e-6, min(slack / abs(factor), 1e-4)
            ):
                readings.append(f"{'−' * (factor < 0)}{symbol}^{power:g}")
    if abs(factor) < 1e-4 and not readings:
        return "is missing, or nearly"
    short = Fraction(factor).limit_denominator(12)
    is_short = abs(short - factor) < max(1e-12, slack) and abs(factor) < 100 and short != 1
    if readings and not is_short:
        return f"is multiplied by {' or '.join(readings)}"
    digits = max(2, int(math.log10(abs(factor) / max(uncertainty, 1e-13 * abs(factor)))) + 1)
    rounded = f"{factor:.{digits if abs(factor - 1) < 1e-6 else min(digits, 10)}g}"
    constant = f"is multiplied by the constant {short if is_short else rounded}"
    return ", which here is ".join([constant, *readings[:1]])


def _blocks(
    name: str, local: LocalComplex, found: Discrepancy, threshold: float
) -> tuple[list[str], float]:
    """Factors on blocks of rows or else of columns, and the largest misfit of any block."""
    best: tuple[list[str], float] = [], math.inf
    for wanted in ("row", "column"):
        parts = {block: pair for side, block, *pair in found.blocks() if side == wanted}
        faulty = {b: _fit(*pair) for b, pair in parts.items() if found.measure(pair[1]) > threshold}
        fits = {block: fit for block, fit in faulty.items() if fit}
        if not faulty or len(fits) < len(faulty):
            continue
        grouped: dict[tuple[str, str], list[Block]] = defaultdict(list)
        for block, fit in fits.items():
            grouped[block.component, factor_wording(*fit[:2], local.polygon, block)].append(block)
        lines = [f"{part}{_numbers(blocks)} {words}" for (part, words), blocks in grouped.items()]
        if wanted == "row" and (cause := _misprint(name, local, grouped)):
            lines = [cause]
        misfit = max(fits[b].misfit if b in fits else norm(pair[1]) for b, pair in parts.items())
        if _BETTER * misfit < best[1]:
            best = lines, misfit
    return best


def _misprint(
    name: str, local: LocalComplex, grouped: Mapping[tuple[str, str], list[Block]]
) -> str | None:
    if not (operator := local.complex.operator.get(name)) or not operator.misprint:
        return None
    components, cause = operator.misprint
    is_everywhere = all(len(blocks) == len(local.cell.edges) for blocks in grouped.values())
    negated = {(component, "has the wrong sign") for component in components}
    return cause if is_everywhere and set(grouped) == negated else None


def _numbers(blocks: Sequence[Block]) -> str:
    if blocks[0].entity == "cell":
        return ""
    return f" ({blocks[0].entity} {', '.join(str(block.number) for block in blocks)})"


def _orientation(local: LocalComplex, places: Sequence[Place]) -> list[str]:
    """Whether the blocks at fault are just those of the edges that run one way."""
    for sign, direction in ((1, "clockwise"), (-1, "counter-clockwise")):
        edges = {edge.index for edge in local.cell.edges if edge.orientation == sign}
        ends = {vertex for index in edges for vertex in local.cell.edges[index].vertices}
        for side in ("row", "column"):
            faulty = [place for place in places if place.side == side]
            on_edges = {place.edge for place in faulty} - {None}
            at_vertices = {place.vertex for place in faulty} - {None}
            in_cell = any(place.component.startswith("cell") for place in faulty)
            if on_edges:
                matches = on_edges == edges and at_vertices <= ends
            else:
                matches = bool(faulty) and at_vertices == ends != set(local.cell.vertices)
            if matches and not in_cell and len(edges) < len(local.cell.edges):
                numbers = ", ".join(map(str, sorted(edges)))
                return [
                    f"the errors are only on the edges that run {direction} ({numbers}) or at their"
                    " ends: look at how ω_TE and reversed edges are handled"
                ]
    return []
