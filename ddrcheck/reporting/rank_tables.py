"""The figures of `ddrcheck report` as tables."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

from ddrcheck.discrete.interface import Complex
from ddrcheck.reporting.ranks import Ranks
from ddrcheck.reporting.tables import Entry, Table
from ddrcheck.reporting.verification import cohomology_text, figure, figure_headings


def formulas(complex: Complex) -> str:
    """The notes under the tables."""
    text = complex.formulas_text.rstrip(".")
    notes = [f"With c cells, e edges and v vertices, {text}."] if text else []
    first, *others = (f"dim {symbol}" for symbol in complex.symbols)
    notes.append(" ".join(["χ =", first, *map("{} {}".format, cycle("−+"), others)]) + ".")
    if n := complex.kernel_dimension:
        times, zeros = str(n) * (n > 1), ", 0" * (len(others) - 1)
        notes.append(
            f"The expected cohomology is ({times}b, {times}h{zeros}) on a mesh of b pieces"
            f" with h holes, and ({n} + {times}h, {times}h{zeros}) on one cell with h holes."
        )
    notes.append("x_T is the source's center, or else a short rational point inside each cell.")
    return " ".join(notes)


def tables(results: Sequence[Ranks]) -> list[Table]:
    """For reading: the ranks, then the dimensions."""
    complex, entries = results[0].complex, [result.data for result in results]
    ranks = [
        (
            *(e["source"], e["cells"], e["degree"]),
            *(figure(n) for key in ("dimensions", "ranks", "kernels") for n in e[key].values()),
            *map(cohomology_text, (e["cohomology"], e["expected_cohomology"])),
            *(figure(e["euler_characteristic"]), "pass" if e["ok"] else "FAIL"),
        )
        for e in entries
    ]
    dimensions = [
        (
            *(e["source"], e["degree"], *map(figure, e["components"].values())),
            *(
                figure(e[key][s])
                for s in complex.space
                for key in ("dimensions", "expected_dimensions")
            ),
        )
        for e in entries
    ]
    rank_headers = (
        *("source", "cells", "k", *figure_headings(complex)),
        *(f"ker {name.replace('_', ' ')}" for name in complex.sequence),
        *("cohomology", "expected", "χ", "verdict"),
    )
    size_headers = (
        *("source", "k"),
        *entries[0]["components"],
        *(heading for s in complex.spaces for heading in (f"dim {s.symbol}", "formula")),
    )
    return [Table(rank_headers, ranks, "Ranks"), Table(size_headers, dimensions, "Dimensions")]


def flat_table(results: Sequence[Ranks]) -> Table:
    """For programs: every figure in a column of its own."""
    rows = []
    for entry in (result.data for result in results):
        row: dict[str, Entry] = {
            k: entry[k] for k in ("source", "cells", "edges", "vertices", "degree")
        }
        for key, prefix in _GROUPS.items():
            values: Any = entry[key] or [""] * len(entry["dimensions"])
            pairs = values.items() if isinstance(values, dict) else enumerate(values)
            row |= {f"{prefix}{name}": figure(value) for name, value in pairs}
        row["euler_characteristic"] = figure(entry["euler_characteristic"])
        rows.append(
            row | {"status": "pass" if entry["ok"] else "fail", "complex": entry["complex"]}
        )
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
