"""Rebuild every report in this folder. The same code gives the same files."""

import math
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from matplotlib.figure import Figure

from ddrcheck import Mesh, Polygon, catalogue, load_mesh
from ddrcheck.complexes import named
from ddrcheck.geometry.families import MESH_FAMILIES
from ddrcheck.reporting.convergence import Series, convergence_table, plot_convergence
from ddrcheck.reporting.documents import renderer
from ddrcheck.reporting.ranks import Survey
from ddrcheck.reporting.tables import Table, as_markdown
from ddrcheck.runtime.figures import save_figure
from ddrcheck.runtime.files import write_text
from ddrcheck.runtime.workers import Mapper, cores, workers
from ddrcheck.solver import solve
from ddrcheck.verification.constants.local import proved_constants
from reports.plates import plates_report

FOLDER = Path(__file__).parent


def regular_polygon(n: int) -> Polygon:
    """Rounded to a grid: only the square among regular polygons has rational vertices."""
    angles = (2 * math.pi * i / n + 0.1 for i in range(n))
    ring = [(round(100 * math.cos(angle)), round(100 * math.sin(angle))) for angle in angles]
    return Polygon(ring, name=f"{n}-gon")


def meshes() -> list[Mesh]:
    grid = load_mesh("kershaw:2")

    def without(name: str, removed: Sequence[int]) -> Mesh:
        cells = [cell for index, cell in enumerate(grid.cells) if index not in removed]
        return Mesh(grid.points, cells, name=f"kershaw:2, {name}")

    return [
        *(load_mesh(f"{family}:1") for family in MESH_FAMILIES),
        without("one hole", [27, 28, 35, 36]),
        without("three holes", [9, 29, 50]),
        without("two pieces, one hole", [*range(40, 48), 18]),
    ]


def exact_reports(mapper: Mapper) -> dict[str, str]:
    """File name: content. The tests fail if one differs from the file in this folder."""
    documents = {}
    for complex, names, sources, degrees in (
        ("plates", ["catalogue.md", "catalogue.csv"], list(catalogue().values()), range(3, 9)),
        (
            "plates",
            ["polygons.md", "polygons.tex"],
            list(map(regular_polygon, range(3, 13))),
            range(3, 6),
        ),
        ("plates", ["meshes.md", "meshes.html"], meshes(), range(3, 5)),
        ("de_rham", ["de_rham.md"], [*catalogue().values(), *meshes()], range(3)),
    ):
        results = Survey(named(complex), drawn=True).of(
            [(s, k) for s in sources for k in degrees], mapper
        )
        report = [(source, [next(results) for _ in degrees]) for source in sources]
        documents |= {name: renderer(Path(name))(report) for name in names}
    return documents


def constants_report(mapper: Mapper) -> None:
    degrees, aspects = range(3, 9), [2**power for power in range(7)]
    square = catalogue()["square"]
    rectangles = [
        square.replace(vertices=[(x, y / Fraction(a)) for x, y in square.vertices]) for a in aspects
    ]
    panels = {
        "k": ("The unit square", degrees, [(named(), square, k, 6) for k in degrees]),
        "aspect ratio": ("Rectangles, at k = 3", aspects, [(named(), r, 3, 6) for r in rectangles]),
    }
    figure, tables = Figure(figsize=(9.6, 4), layout="constrained"), []
    for axes, (label, (title, steps, tasks)) in zip(
        figure.subplots(1, 2), panels.items(), strict=True
    ):
        rows = [[v.text for v in result.values()] for result in mapper(proved_constants, tasks)]
        tables.append(
            Table((label, *_NAMES), [(s, *row) for s, row in zip(steps, rows, strict=True)], title)
        )
        axes.loglog(steps, [list(map(float, row)) for row in rows], "o-", label=_NAMES)
        axes.set(title=title, xlabel=label)
        axes.set_xticks(steps, list(map(str, steps)))
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    figure.legend(axes.lines, _NAMES, loc="outside right center")
    save_figure(FOLDER / "constants.png", figure)
    intro = (
        "The figures of `ddrcheck constants`, with x_T the centroid.\n\n![Plot](constants.png)\n"
    )
    write_text(FOLDER / "constants.md", "\n".join([intro, *map(as_markdown, tables)]))


_NAMES = ("least norm ratio", "greatest norm ratio", "DD", "P_E", "P_Σ", "I_Σ, at least")


def convergence_report() -> None:
    series = [
        Series.of(family, k, (solve(f"{family}:{level}", k) for level in range(1, 6)))
        for family in MESH_FAMILIES
        for k in (3, 4, 5)
    ]
    plot_convergence(FOLDER / "convergence.png", series)
    intro = "For u = sin(πx) sin(πy), D = 1 and ν = 0.\n\n![Plot](convergence.png)\n\n"
    write_text(FOLDER / "convergence.md", intro + as_markdown(convergence_table(series)))


def main() -> None:
    with workers(cores()) as mapper:
        for name, text in exact_reports(mapper).items():
            write_text(FOLDER / name, text)
        constants_report(mapper)
    convergence_report()
    write_text(FOLDER / "plates.md", plates_report())


if __name__ == "__main__":
    main()
