"""Whether cells share the unknowns where they meet and no others, and mean the same by them."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.locating import place, worst_first
from ddrcheck.checking.judging.meshes.their_bases import BlockFunctions, TheirBases
from ddrcheck.checking.judging.results import Check, Place
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame, reversal
from ddrcheck.discrete.spaces import Block

ALONE = "what cells share along an edge, since the mesh has no interior edge"
# A cause is named when it accounts for all but this share of the difference.
_UNEXPLAINED = 1e-4

Blocks = Mapping[tuple[int, Block], BlockFunctions]
# The place, the kind of fault, and the fault in words.
_Fault = tuple[Place, str, str]


def check_gluing(frame: GlobalFrame, bases: TheirBases, tolerance: float) -> Check:
    findings = [
        finding
        for space, blocks in bases.functions.items()
        for finding in (*_shared_wrongly(frame, space, blocks), *_meetings(frame, space, blocks))
    ]
    findings.sort(key=lambda finding: -finding[0].error)
    error = findings[0][0].error if findings else 0.0
    if not (faults := [finding for finding in findings if finding[0].error > tolerance]):
        return Check(
            "gluing", "pass", error, unexercised=(ALONE,) * (not frame.sites.has_interior_edge)
        )
    # One example of each kind.
    notes = {kind: words for _, kind, words in reversed(faults)}
    places = {(p.component, frozenset(p.points)): p for p, *_ in reversed(faults)}
    return Check(
        "gluing", "fail", error, worst_first(places.values()), (*reversed(notes.values()),)
    )


def _shared_wrongly(frame: GlobalFrame, space: str, blocks: Blocks) -> Iterator[_Fault]:
    owners: dict[int, tuple[int, Block]] = {}
    for key, functions in blocks.items():
        site, numbers = frame.sites.first(*key), functions.numbers.tolist()
        for number in numbers:
            owner = owners.setdefault(number, key)
            if frame.sites.first(*owner) != site or numbers.count(number) > 1:
                first, second = (place(frame.sites, *k, math.inf) for k in (owner, key))
                both = f"two functions of {first}" if owner == key else f"{first} and for {second}"
                words = f"shared wrongly: unknown {number} of {space} stands for {both}"
                yield from ((where, "shared wrongly", words) for where in (first, second))
                break


def _meetings(frame: GlobalFrame, space: str, blocks: Blocks) -> Iterator[_Fault]:
    """Each cell against the first one that has the same edge or vertex."""
    for (cell, block), theirs in blocks.items():
        if (first := frame.sites.first(cell, block))[0] == cell:
            continue
        model, cells = blocks[first], f"cells {first[0]} and {cell}"
        if sorted(model.numbers) != sorted(theirs.numbers):
            where = place(frame.sites, *first, math.inf)
            numbers = f"{model.numbers.tolist()} and {theirs.numbers.tolist()}"
            yield (
                where,
                "not shared",
                f"not shared: {cells} give {where.site} the unknowns {numbers} of {space}",
            )
            continue
        expected, found = (f.forward[:, np.argsort(f.numbers)] for f in (model, theirs))
        where = place(frame.sites, *first, error := _distance(found, expected))
        shape = frame.shapes[space][block.component]
        signs = np.array(reversal(shape))[:, None] if block.entity == "edge" else None
        kind = _cause(found, expected, signs, shape.is_odd, error * _UNEXPLAINED)
        yield where, kind.partition(":")[0], f"{kind.format(cells)}, in {where.site}"


def _cause(
    found: Doubles, expected: Doubles, signs: Doubles | None, is_odd: bool, slack: float
) -> str:
    if signs is not None:
        if _distance(signs * found, expected) < slack:
            return "opposite directions: {} disagree on which way their edge runs"
        if is_odd and _distance(-found, expected) < slack:
            return "opposite directions: {} agree on s, but not on the sign that t gives"
        if is_odd and _distance(-signs * found, expected) < slack:
            return "opposite directions: {} agree on the sign, but s runs from opposite ends"
    nearest = [np.linalg.norm(found - column[:, None], axis=0).argmin() for column in expected.T]
    if _distance(found[:, nearest], expected) < slack:
        return "shared wrongly: {} number the same functions in different orders"
    factors = np.sum(found * expected, axis=0) / np.sum(expected**2, axis=0)
    if _distance(found, factors * expected) < slack:
        worst = factors[np.abs(factors - 1).argmax()]
        return f"scaled differently: {{}} mean functions that differ by the factor {worst:.10g}"
    return "different bases: {} mean different functions by the same unknowns"


def _distance(found: Doubles, expected: Doubles) -> float:
    """The largest relative difference of two columns."""
    sizes = np.maximum(np.linalg.norm(found, axis=0), np.linalg.norm(expected, axis=0))
    return float((np.linalg.norm(found - expected, axis=0) / sizes).max())
