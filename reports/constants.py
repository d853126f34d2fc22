"""A study of the plates complex's constants: one thing changes in each experiment."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ddrcheck import Mesh, Polygon, load_mesh
from ddrcheck.complexes import named
from ddrcheck.geometry.families import MESH_FAMILIES
from ddrcheck.reporting.tables import Table, as_markdown
from ddrcheck.runtime.figures import save_figure
from ddrcheck.runtime.files import write_text
from ddrcheck.runtime.workers import Mapper
from ddrcheck.verification.constants.survey import ConstantSurvey, SourceConstants
from reports.shapes import regular_polygon

_LOCAL = ("least norm ratio", "greatest norm ratio", "DD", "P_E", "P_Σ", "I_Σ, at least")
_GLOBAL = ("sym curl", "div div", "inf-sup")
_SQUARE, _HALF = [(0, 0), (1, 0), (1, 1), (0, 1)], Fraction(1, 2)
_FITTED = 3


@dataclass(frozen=True)
class Experiment:
    """`cases` has a source and a degree for each value of the parameter."""

    title: str
    parameter: str
    cases: Mapping[float, tuple[Polygon | Mesh, int]]


def _shapes(title: str, parameter: str, loops: Mapping[float, Iterable]) -> Experiment:
    return Experiment(title, parameter, {step: (Polygon(v), 3) for step, v in loops.items()})


def experiments() -> dict[str, Experiment]:
    """By the name that stands for its table in the text."""
    doublings, square = [2**power for power in range(9)], Polygon(_SQUARE)
    flat = {a: [(x * a, y) for x, y in _SQUARE] for a in doublings}
    cuts = {n: 1 - Fraction(1, n) for n in (10, 100, 1000, 10_000)}
    cut = {n: [(0, 0), (1, 0), (1, c), (c, 1), (0, 1)] for n, c in cuts.items()}
    round_ones = {n: regular_polygon(n, 10**6).vertices for n in doublings[2:7]}
    notched = {n: [*_SQUARE[:3], (_HALF, Fraction(1, n)), (0, 1)] for n in doublings[1:]}
    moved = {
        d: (square.replace(center=(_HALF + Fraction(d), _HALF)), 3) for d in (0.25, 0.5, 1, 2, 4, 8)
    }
    meshes = {
        family: Experiment(
            family, "2^level", {2**n: (load_mesh(f"{family}:{n}"), 3) for n in (1, 2, 3)}
        )
        for family in MESH_FAMILIES
    }
    return {
        "degree": Experiment("The degree", "k", {k: (square, k) for k in range(3, 11)}),
        "flat": _shapes("Flattening", "aspect ratio", flat),
        "cut": _shapes("A shrinking edge", "1 / cut", cut),
        "vertices": _shapes("More vertices", "vertices", round_ones),
        "notch": _shapes("A deepening notch", "1 / neck", notched),
        "center": Experiment("Moving x_T", "distance", moved),
        **meshes,
    }


def _row(result: SourceConstants) -> dict[str, float]:
    row = dict(zip(_LOCAL, (float(value.text) for value in result.values.values()), strict=True))
    if whole := result.whole:
        figures = *whole.least_singular_values.values(), whole.scheme["inf_sup"]
        row |= dict(zip(_GLOBAL, figures, strict=True))
    return row


def _table(experiment: Experiment, rows: Sequence[Mapping[str, float]]) -> str:
    steps, values = [*experiment.cases], np.array([[*row.values()] for row in rows])
    slopes = np.polyfit(np.log(steps[-_FITTED:]), np.log(values[-_FITTED:]), 1)[0]
    lines = [(s, *(f"{v:.5g}" for v in row)) for s, row in zip(steps, values, strict=True)]
    fit = "exponent", *(f"{round(slope, 2) + 0:.2f}" for slope in slopes)
    return as_markdown(Table((experiment.parameter, *rows[0]), [*lines, fit])).strip()


def constants_report(folder: Path, mapper: Mapper) -> None:
    """The text is that of constants.in.md, with a table for each name in braces."""
    plates, tables = named(), {}
    survey = ConstantSurvey(plates, 6, parameters={"bending_modulus": 1, "poisson_ratio": 0})
    figure = Figure(figsize=(12, 9), layout="constrained")
    for number, (name, experiment) in enumerate(experiments().items(), 1):
        rows = list(map(_row, survey.of([*experiment.cases.values()], mapper)))
        tables[name], steps = _table(experiment, rows), [*experiment.cases]
        axes = figure.add_subplot(3, 4, number)
        axes.loglog(steps, [[*row.values()] for row in rows], "o-", ms=3, label=[*rows[0]])
        axes.set(title=experiment.title, xlabel=experiment.parameter)
        axes.set_xticks(steps, list(map(str, steps)))
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    figure.legend(axes.lines, [*rows[0]], loc="center", bbox_to_anchor=(0.65, 0.17))
    save_figure(folder / "constants.png", figure)
    text = (folder / "constants.in.md").read_text("utf-8")
    write_text(folder / "constants.md", text.format_map(tables))
