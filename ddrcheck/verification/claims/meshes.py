"""Claims on a complex glued over a mesh."""

from itertools import pairwise

from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.verdict import Failure, Verdict, Verdicts
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.verification.gluing.glued import Glued


def check_glued(complex: Complex, mesh: Mesh, k: int, glued: Glued | Failure) -> Verdicts:
    """The dimensions; single-valued operators; a complex; the cohomology of the domain.

    The Betti numbers come from counting, and owe nothing to the operators.
    """
    said = [name.replace("_", " ") for name in complex.sequence]
    names = ["dimensions", "single_valued", *["complex"] * bool(said[1:]), "cohomology"]
    if isinstance(glued, Failure):
        return Verdicts(Verdict.of(name, glued) for name in names)
    figures, topology = glued.figures, mesh.betti_numbers
    sizes = complex.dimensions(k, len(mesh.cells), len(mesh.edges), len(mesh.points))
    composed = " and ".join(f"{second} ∘ {first}" for first, second in pairwise(said))
    shared = " and ".join(said[: len(complex.spaces) - 1]) or said[0]
    is_expected = complex.has_expected(figures.cohomology, *topology)
    findings: dict[str, str | Failure] = {
        "dimensions": _said(
            "the dimensions", figures.dimensions, sizes, figures.dimensions == sizes
        ),
        "single_valued": f"every cell gives the same {shared} on what it shares",
        "complex": f"{composed} = 0" if figures.is_complex else Failure(f"{composed} ≠ 0"),
        "cohomology": _said(
            "the cohomology", figures.cohomology, complex.cohomology(*topology), is_expected
        ),
    }
    if glued.conflict:
        step, block = glued.conflict
        ends = mesh.edges[block.number] if block.entity == "edge" else (block.number,)
        place = " to ".join("({}, {})".format(*mesh.points[i]) for i in ends)
        reason = f"two cells give different {said[step]}s"
        findings["single_valued"] = Failure(reason, block.component, f"{block.entity} at {place}")
        findings["cohomology"] = Failure(f"the {said[step]} is not well defined")
    return Verdicts(Verdict.of(name, findings[name]) for name in names)


def _said(what: str, found: object, expected: object, is_expected: bool) -> str | Failure:
    if is_expected:
        return f"{found}, as expected"
    return Failure(f"{what}: not as expected", found=str(found), expected=str(expected))
