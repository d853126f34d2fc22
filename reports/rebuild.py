"""Rebuild every report in this folder. The same code gives the same files."""

from collections.abc import Sequence
from pathlib import Path

from ddrcheck import Mesh, catalogue, load_mesh
from ddrcheck.checking.judging.comparison import judge_snapshot
from ddrcheck.complexes import named
from ddrcheck.geometry.families import MESH_FAMILIES
from ddrcheck.reporting.convergence import Series, convergence_table, plot_convergence
from ddrcheck.reporting.documents import renderer
from ddrcheck.reporting.fault_map import FaultMap, writer
from ddrcheck.reporting.ranks import Survey
from ddrcheck.reporting.tables import as_markdown
from ddrcheck.runtime.files import write_text
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE
from ddrcheck.runtime.workers import Mapper, cores, workers
from ddrcheck.solver import solve
from ddrcheck.testing import reference_snapshot
from reports.constants import constants_report
from reports.plates import plates_report
from reports.shapes import regular_polygon

FOLDER = Path(__file__).parent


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


def convergence_report() -> None:
    series = [
        Series.of(family, k, (solve(f"{family}:{level}", k) for level in range(1, 6)))
        for family in MESH_FAMILIES
        for k in (3, 4, 5)
    ]
    plot_convergence(FOLDER / "convergence.png", series)
    intro = "For u = sin(πx) sin(πy), D = 1 and ν = 0.\n\n![Plot](convergence.png)\n\n"
    write_text(FOLDER / "convergence.md", intro + as_markdown(convergence_table(series)))


def failure_picture() -> None:
    """For the README: the reference, but that one cell takes one edge from its other end."""
    snapshot = reference_snapshot("hexagonal:1", 3)
    snapshot["cells"][8]["edges"][2].reverse()
    comparison, described = judge_snapshot(snapshot, DEFAULT_TOLERANCE, None)
    path = FOLDER / "failure.png"
    writer(path)(path, [FaultMap(comparison, described.polygons)])


def main() -> None:
    with workers(cores()) as mapper:
        for name, text in exact_reports(mapper).items():
            write_text(FOLDER / name, text)
        constants_report(FOLDER, mapper)
    convergence_report()
    failure_picture()
    write_text(FOLDER / "plates.md", plates_report())


if __name__ == "__main__":
    main()
