"""Claims on a complex glued over a mesh."""

from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.verdict import Failure, Verdict, Verdicts
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.verification.gluing.glued import Glued

_NAMES = ("dimensions", "single_valued", "complex", "cohomology")


def check_glued(complex: Complex, mesh: Mesh, k: int, glued: Glued | Failure) -> Verdicts:
    """The dimensions; a single-valued first operator; a complex; the cohomology of the domain.

    The Betti numbers come from counting, and owe nothing to the operators.
    """
    if isinstance(glued, Failure):
        return Verdicts(Verdict.of(name, glued) for name in _NAMES)
    figures, (first, second) = glued.figures, (n.replace("_", " ") for n in complex.sequence)
    sizes = complex.dimensions(k, len(mesh.cells), len(mesh.edges), len(mesh.points))
    composed = f"{second} ∘ {first}"
    findings: list[str | Failure] = [
        _same("the dimensions", figures.dimensions, sizes),
        f"every cell gives the same {first} on what it shares",
        f"{composed} = 0" if figures.is_complex else Failure(f"{composed} ≠ 0"),
        _same("the cohomology", figures.cohomology, complex.cohomology(*mesh.betti_numbers)),
    ]
    if block := glued.conflict:
        ends = mesh.edges[block.number] if block.entity == "edge" else (block.number,)
        place = " to ".join("({}, {})".format(*mesh.points[i]) for i in ends)
        reason = f"two cells give different {first}s"
        findings[1] = Failure(reason, block.component, f"{block.entity} at {place}")
        findings[3] = Failure(f"the {first} is not well defined")
    return Verdicts(map(Verdict.of, _NAMES, findings))


def _same(what: str, found: object, expected: object) -> str | Failure:
    if found == expected:
        return f"{found}, as expected"
    return Failure(f"{what}: not as expected", found=str(found), expected=str(expected))
