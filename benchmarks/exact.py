"""All the claims on one core, against the SymPy transcription, the degree and the vertices."""

import math
import sys
import time
from collections.abc import Callable

from benchmarks.processes import DDRCHECK, best, run
from ddrcheck import Polygon, catalogue
from ddrcheck.complexes import named
from ddrcheck.geometry.centers import with_short_center
from ddrcheck.verification.claims.cells import check_cell
from tests.complexes.plates.transcription import Transcription

HEXAGON = with_short_center(catalogue()["hexagon"])


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def all_claims(polygon: Polygon, k: int, repeats: int = 3) -> float:
    return min(seconds(lambda: check_cell(named(), polygon, k, False)) for _ in range(repeats))


def transcribed_operators(k: int) -> None:
    """Less than the claims need: the operators on a basis, and no rank or comparison."""
    paper = Transcription(HEXAGON.vertices, HEXAGON.edges, HEXAGON.center, k)
    for v in paper.vector_basis():
        paper.sym_curl(v), paper.vector_potential(v)
    for tau in paper.tensor_basis():
        paper.tensor_potential(tau)


def main() -> None:
    fast = all_claims(HEXAGON, 4, repeats=1)
    slow = seconds(lambda: transcribed_operators(4))
    print(f"k = 4, first call: {fast:.3f} s; transcription {slow:.1f} s; ratio {slow / fast:.0f}")
    for k in (4, 8, 12, 16):
        print(f"k = {k}: {all_claims(HEXAGON, k, repeats=3 if k < 16 else 1):.3f} s")
    large = run(*DDRCHECK, "verify", "hexagon", "-k", 20)
    print(f"k = 20, whole process: {large.seconds:.1f} s, {large.megabytes:.0f} MB")
    times = {}
    for n in (10, 25, 50, 100):
        angles = (2 * math.pi * i / n for i in range(n))
        ring = [(round(1000 * math.cos(a)), round(1000 * math.sin(a))) for a in angles]
        times[n] = all_claims(Polygon(ring, center=(0, 0)), 4)
        print(
            f"{n} vertices, k = 4: {times[n]:.3f} s, {times[n] / times[10]:.1f} times 10 vertices"
        )
    print(f"the catalogue at k = 3..5: {best(3, *DDRCHECK, 'verify').seconds:.1f} s")
    bare, usage = best(5, sys.executable, "-c", ""), best(5, *DDRCHECK, "--help")
    print(f"--help: {usage.seconds:.2f} s; an empty Python takes {bare.seconds:.2f} s")


if __name__ == "__main__":
    main()
