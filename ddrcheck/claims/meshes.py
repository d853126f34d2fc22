"""Claims on the complex glued over a mesh."""

from ddrcheck.claims.polynomial_spaces import expected_dimensions
from ddrcheck.claims.verdict import Failure, Verdict, Verdicts
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.plates.gluing import Glued


def expected_cohomology(mesh: Mesh) -> tuple[int, int, int]:
    """Three times the Betti numbers, which come from counting and owe nothing to the operators."""
    pieces, holes = mesh.betti_numbers
    return 3 * pieces, 3 * holes, 0


def check_glued(mesh: Mesh, k: int, glued: Glued) -> Verdicts:
    """The dimensions; a single-valued sym curl; a complex; the cohomology of the domain."""
    homology = glued.homology
    sizes = expected_dimensions(k, len(mesh.cells), len(mesh.edges), len(mesh.points))
    findings: dict[str, str | Failure] = {
        "dimensions": _same("the dimensions", homology.dimensions, sizes),
        "single_valued": "every cell gives the same sym curl on what it shares",
        "complex": "div div ∘ sym curl = 0" if homology.is_complex else Failure("DD sym curl ≠ 0"),
        "cohomology": _same("the cohomology", homology.cohomology, expected_cohomology(mesh)),
    }
    if block := glued.conflict:
        ends = mesh.edges[block.number] if block.entity == "edge" else (block.number,)
        place = " to ".join("({}, {})".format(*mesh.points[i]) for i in ends)
        reason = "two cells give different sym curls"
        findings["single_valued"] = Failure(reason, block.component, f"{block.entity} at {place}")
        findings["cohomology"] = Failure("the sym curl is not well defined")
    return Verdicts(Verdict.of(name, finding) for name, finding in findings.items())


def _same(what: str, found: object, expected: object) -> str | Failure:
    if found == expected:
        return f"{found}, as expected"
    return Failure(f"{what}: not as expected", found=str(found), expected=str(expected))
