"""The usual causes of a failure, recognised from its pattern. They never change a verdict."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from ddrcheck.conformance.discrepancy import Discrepancy, Doubles, norm
from ddrcheck.conformance.product_terms import term_name, wrong_weights
from ddrcheck.conformance.results import Place
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.spaces import Block

# A pattern is recognised when it accounts for all but this share of the difference.
_UNEXPLAINED = 1e-4
_THIN = 15


def causes(
    name: str,
    local: LocalComplex,
    found: Discrepancy,
    tolerance: float,
    terms: Mapping[str, Doubles],
) -> tuple[str, ...]:
    """`terms` are the summands of the operator, if it has some that deserve their own weights."""
    if not math.isfinite(found.error):
        return ()
    patterns = (
        _whole(local, found)
        or _terms(local, found, terms)
        or _blocks(name, local, found, found.threshold(tolerance))
    )
    patterns += _orientation(local, found.places(tolerance))
    return tuple(patterns or _round_off(local.polygon, local.k, found.error))


def _factor(ours: Doubles, difference: Doubles) -> float | None:
    """The number by which theirs is a multiple of ours, if there is one."""
    if not (size := np.abs(ours).max()):
        return None
    excess = float(np.vdot(ours / size, difference / size) / np.vdot(ours / size, ours / size))
    return (
        1 + excess if norm(difference - excess * ours) <= _UNEXPLAINED * norm(difference) else None
    )


def _wording(factor: float, local: LocalComplex, block: Block | None = None) -> str:
    if abs(factor + 1) < 1e-6:
        return "has the wrong sign"
    if abs(factor) < 1e-9:
        return "is missing"
    squares = {"h_T": local.cell.diameter_squared}
    if block and block.entity == "edge":
        squares["|E|"] = local.cell.edges[block.number].length_squared
    readings = []
    for symbol, square in squares.items():
        if abs(logarithm := (math.log(int(square.p)) - math.log(int(square.q))) / 2) > 1e-3:
            power = round(2 * math.log(abs(factor)) / logarithm) / 2
            if 0 < abs(power) <= 6 and abs(math.log(abs(factor)) - power * logarithm) < 1e-6:
                readings.append(f"{'−' * (factor < 0)}{symbol}^{power:g}")
    if abs(factor) < 1e-4 and not readings:
        return "is missing, or nearly"
    short = Fraction(factor).limit_denominator(12)
    is_short = abs(short - factor) < 1e-12 and abs(factor) < 100
    if readings and not is_short:
        return f"is multiplied by {' or '.join(readings)}"
    constant = f"is multiplied by the constant {short if is_short else format(factor, '.10g')}"
    return ", which here is ".join([constant, *readings[:1]])


def _whole(local: LocalComplex, found: Discrepancy) -> list[str]:
    factor = _factor(found.ours, found.difference)
    return [] if factor is None else [f"the whole operator {_wording(factor, local)}"]


def _terms(local: LocalComplex, found: Discrepancy, terms: Mapping[str, Doubles]) -> list[str]:
    weights = wrong_weights(terms, found.difference)
    return [f"{term_name(term)} {_wording(factor, local)}" for term, factor in weights.items()]


def _blocks(name: str, local: LocalComplex, found: Discrepancy, threshold: float) -> list[str]:
    for wanted in ("row", "column"):
        faulty = {
            block: _factor(ours, difference)
            for side, block, ours, difference in found.blocks()
            if side == wanted and found.measure(difference) > threshold
        }
        grouped: dict[tuple[str, str], list[Block]] = defaultdict(list)
        for block, factor in faulty.items():
            if factor is not None:
                grouped[block.component, _wording(factor, local, block)].append(block)
        if not faulty or None in faulty.values():
            continue
        if name == "sym_curl" and wanted == "row" and _are_printed_signs(local, grouped):
            return ["both edge terms have the signs printed in the arXiv text, which are wrong"]
        return [
            f"{component}{_numbers(blocks)} {wording}"
            for (component, wording), blocks in grouped.items()
        ]
    return []


def _are_printed_signs(local: LocalComplex, grouped: Mapping[tuple[str, str], list[Block]]) -> bool:
    negated = {(c, "has the wrong sign") for c in ("edge_normal_normal", "edge_shear")}
    return set(grouped) == negated and all(
        len(b) == len(local.cell.edges) for b in grouped.values()
    )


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


def _round_off(polygon: Polygon, k: int, error: float) -> list[str]:
    aspect = float(min(polygon.diameter_squared / polygon.area, Fraction(10**300)))
    if aspect < _THIN or math.log10(error) > 2 * k * math.log10(aspect) - 16:
        return []
    return [
        f"the cell is thin (h²/|T| = {aspect:.3g}) and the error has no pattern: it may be"
        " round-off, which bases in the cell's own axes reduce"
    ]
