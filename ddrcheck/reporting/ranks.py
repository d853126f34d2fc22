"""The figures of `ddrcheck report`: one entry for each source and degree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ddrcheck.claims.meshes import check_glued, expected_cohomology
from ddrcheck.claims.polynomial_spaces import expected_dimensions
from ddrcheck.claims.registry import check_all
from ddrcheck.geometry.centers import with_short_center
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon, point_data
from ddrcheck.plates.gluing import glue
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.reporting.drawings import Pattern, patterns
from ddrcheck.reporting.tables import Entry, Table
from ddrcheck.reporting.verification import cohomology_text

FORMULAS = (
    "With c cells, e edges and v vertices, dim V = k(k−1)c + 2(k−3)e + 6v,"
    " dim Σ = (3k(k−1)/2 − 3)c + (2k−3)e + 3v and dim P = k(k−1)c/2."
    " χ = dim V − dim Σ + dim P. The expected cohomology is (3b, 3h, 0) on a mesh of b pieces"
    " with h holes, and (3 + 3h, 3h, 0) on one cell with h holes."
    " x_T is the source's center, or else a short rational point inside each cell."
)


@dataclass(frozen=True)
class Ranks:
    """`data` is what `--json` prints."""

    data: dict[str, Any]
    patterns: Sequence[Pattern]


def ranks_of(source: Polygon | Mesh, k: int, as_printed: bool = False) -> Ranks:
    """A mesh counts as one glued complex."""
    if isinstance(source, Polygon):
        local = LocalComplex(with_short_center(source), k, as_printed)
        homology, verdicts, holes = local.homology, check_all(local), len(source.holes)
        counts, expected = (1, len(source.edges), len(source.points)), (3 + 3 * holes, 3 * holes, 0)
        center: object = point_data(local.cell.center)
        cohomology, betti = homology.cohomology, (1, holes)
    else:
        glued = glue(source, k, as_printed)
        homology, verdicts = glued.homology, check_glued(source, k, glued)
        counts = len(source.cells), len(source.edges), len(source.points)
        expected, center, betti = (
            expected_cohomology(source),
            "inside each cell",
            source.betti_numbers,
        )
        cohomology = None if glued.conflict else homology.cohomology
    components: Counter[str] = Counter()
    for block, count in homology.vector_sizes.items():
        components[block.component] += count
    for block, row in homology.sym_curl.items():
        components[block.component] += row.rows
    # A cell with holes is outside Theorem 3, and is judged by its cohomology instead.
    excused = ("kernel", "exactness") if betti[1] else ()
    size = homology.dimensions
    data = {
        "source": source.name,
        **dict(zip(("cells", "edges", "vertices"), counts, strict=True)),
        "degree": k,
        "center": center,
        "ok": cohomology == expected and all(v or v.name in excused for v in verdicts),
        "dimensions": size,
        "expected_dimensions": expected_dimensions(k, *counts),
        "components": dict(components),
        "ranks": homology.ranks,
        "kernels": homology.kernels,
        "cohomology": cohomology,
        "expected_cohomology": expected,
        "betti_numbers": betti,
        "euler_characteristic": size["V"] - size["Sigma"] + size["P"],
        "claims": [verdict.as_dict() for verdict in verdicts],
    }
    return Ranks(data, patterns(homology))


# component: its heading
COMPONENTS = {
    "cell_vector": "V cell",
    "edge_vector": "V edge",
    "vertex_vector": "V value",
    "vertex_gradient": "V gradient",
    "cell_hessian": "Σ H",
    "cell_complement": "Σ Hc",
    "edge_normal_normal": "Σ moment",
    "edge_shear": "Σ shear",
    "vertex_tensor": "Σ vertex",
}


def tables(results: Sequence[Ranks]) -> list[Table]:
    """For reading: the ranks, then the dimensions."""
    entries = [result.data for result in results]
    ranks = [
        (
            *(e["source"], e["cells"], e["degree"], *e["dimensions"].values()),
            *(*e["ranks"].values(), *e["kernels"].values()),
            *map(cohomology_text, (e["cohomology"], e["expected_cohomology"])),
            *(e["euler_characteristic"], "pass" if e["ok"] else "FAIL"),
        )
        for e in entries
    ]
    dimensions = [
        (
            *(e["source"], e["degree"], *(e["components"][name] for name in COMPONENTS)),
            *(n for s in ("V", "Sigma") for n in (e["dimensions"][s], e["expected_dimensions"][s])),
        )
        for e in entries
    ]
    rank_headers = (
        *("source", "cells", "k", "dim V", "dim Σ", "dim P", "rank curl", "rank divdiv"),
        *("ker curl", "ker divdiv", "cohomology", "expected", "χ", "verdict"),
    )
    size_headers = ("source", "k", *COMPONENTS.values(), "dim V", "formula", "dim Σ", "formula")
    return [Table(rank_headers, ranks, "Ranks"), Table(size_headers, dimensions, "Dimensions")]


def flat_table(results: Sequence[Ranks]) -> Table:
    """For programs: every figure in a column of its own."""
    rows = []
    for entry in (result.data for result in results):
        row: dict[str, Entry] = {
            k: entry[k] for k in ("source", "cells", "edges", "vertices", "degree")
        }
        for key, prefix in _GROUPS.items():
            values = entry[key] or ("", "", "")
            pairs = values.items() if isinstance(values, dict) else enumerate(values)
            row |= {f"{prefix}{name}": value for name, value in pairs}
        row["euler_characteristic"] = entry["euler_characteristic"]
        rows.append(row | {"status": "pass" if entry["ok"] else "fail"})
    return Table(list(rows[0]), [list(row.values()) for row in rows])


_GROUPS = {
    "dimensions": "dim_",
    "expected_dimensions": "formula_",
    "components": "",
    "ranks": "rank_",
    "kernels": "kernel_",
    "cohomology": "h",
    "expected_cohomology": "expected_h",
}
