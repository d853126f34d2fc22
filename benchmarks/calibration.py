"""What `compare` detects where: planted faults, crossed with shapes, precisions and weights.

`python -m benchmarks.calibration [DRAWS]` prints the table of docs/snapshots.md, with DRAWS codes
in each entry. It exits with 1 if a gross fault passes, a correct code fails, or the two formats
disagree.
"""

import random
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import product

from benchmarks import faulty_codes as kinds
from benchmarks.faulty_codes import Code
from ddrcheck.runtime.workers import cores, workers
from ddrcheck.testing import compare

ASPECTS = (1, 3, 10, 100, 1000, 10_000)
# By the table's column, the sizes of the faults in one code.
SIZES = {"correct": (), "gross": (1,), "two at once": (1, 1e-3), "1e-3": (1e-3,), "1e-6": (1e-6,)}


def drawn(draw: random.Random, is_single: bool, aspect: float, column: str) -> Code:
    subject = draw.choice(["l2_product"] * 4 + ["div_div", "solution"])
    weight = draw.choice([None, 10, "any"]) if subject == "l2_product" else None
    faults = {
        "l2_product": [*kinds.IN_POTENTIAL, *([] if weight == "any" else kinds.IN_STABILISATION)],
        "div_div": [*kinds.IN_DIV_DIV],
        "solution": [*kinds.IN_SOLUTION],
    }[subject]
    # With "any", less stabilisation is another design, and only none at all is a fault.
    faults += [kinds.NO_STABILISATION] * (weight == "any" and column == "gross")
    sizes = [draw.choice([size, 1]) if n else size for n, size in enumerate(SIZES[column])]
    chosen = draw.sample(faults, len(sizes))
    shape = draw.choice([*kinds.SHAPES, "mesh", "mesh"])
    angle, k = draw.choice([0, 0.6]), draw.choice([3, 3, 4, 5])
    is_everywhere = kinds.NO_STABILISATION in chosen or draw.random() < 0.7
    planted = tuple(zip(chosen, sizes, strict=True))
    return Code(subject, shape, aspect, angle, k, is_single, weight, planted, is_everywhere)


def codes(draws: int, seed: int = 0) -> Iterator[tuple[str, Code]]:
    """So many for each entry of the table, with its column."""
    draw = random.Random(seed)
    for _, is_single, aspect, column in product(range(draws), (False, True), ASPECTS, SIZES):
        yield column, drawn(draw, is_single, aspect, column)


def verdicts(code: Code) -> set[str]:
    """One, if the formats agree."""
    return {compare(snapshot, code.tolerance).verdict for snapshot in code.snapshots()}


def is_misjudged(code: Code, found: set[str]) -> bool:
    is_gross = any(size == 1 for _, size in code.faults)
    return len(found) > 1 or (is_gross and "pass" in found) or (not code.faults and "fail" in found)


def main(draws: int = 10, seed: int = 0) -> int:
    counts, misjudged, drawn_codes = Counter(), 0, list(codes(draws, seed))
    with workers(cores()) as mapper:
        results = mapper(verdicts, ((code,) for _, code in drawn_codes))
        for (column, code), found in zip(drawn_codes, results, strict=True):
            counts[code.is_single, code.aspect, column, min(found)] += 1
            if is_misjudged(code, found):
                misjudged += 1
                print(f"{' and '.join(sorted(found))}: {code}", file=sys.stderr, flush=True)
    print(f"| numbers | cells | {' | '.join(SIZES)} |\n|{'---|' * (2 + len(SIZES))}")
    for is_single, aspect in product((False, True), ASPECTS):
        entries = (
            " / ".join(
                str(counts[is_single, aspect, column, v]) for v in ("pass", "inconclusive", "fail")
            )
            for column in SIZES
        )
        print(f"| {'single' if is_single else 'double'} | 1:{aspect} | {' | '.join(entries)} |")
    return int(misjudged > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
