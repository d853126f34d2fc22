"""The readable output of `ddrcheck verify`. It keeps counts and one witness for each claim."""

import json
import shlex
from collections import Counter
from collections.abc import Sequence
from textwrap import indent

from ddrcheck.complexes import REGISTRY, own_address
from ddrcheck.discrete.interface import Cohomology, Complex
from ddrcheck.discrete.verdict import Verdict
from ddrcheck.geometry.polygon import point_data
from ddrcheck.reporting.tables import Entry, Table, as_terminal, printable
from ddrcheck.verification.claims.cells import CellResult

_SCREEN_ROWS = 19


class Summary:
    """Cells of one source that agree in everything shown share a row."""

    def __init__(self, complex: Complex, as_printed: bool) -> None:
        self.complex, self.as_printed = complex, as_printed
        self.rows: Counter[tuple[Entry, ...]] = Counter()
        self.failures: dict[str, tuple[CellResult, Verdict]] = {}
        self.failed = 0

    def add(self, result: CellResult) -> None:
        findings = result.findings
        assert result.polygon.center is not None
        center = "inside"
        if result.cell is None:
            center = "({}, {})".format(*point_data(result.polygon.center))
        passed = sum(map(bool, findings.verdicts))
        self.rows[
            result.source,
            result.kind,
            center if len(center) < 24 else "see --json",
            result.degree,
            *(figure(number) for _, number in (*findings.dimensions, *findings.ranks)),
            cohomology_text(findings.cohomology),
            f"{passed}/{len(findings.verdicts)} {'pass' if result.ok else 'FAIL'}",
        ] += 1
        self.failed += not result.ok
        for verdict in findings.verdicts:
            known = self.failures.get(verdict.name)
            if not verdict and (known is None or _size(result) < _size(known[0])):
                self.failures[verdict.name] = result, verdict

    def text(self, total: int) -> str:
        sources = {source: n for n, source in enumerate(dict.fromkeys(r[0] for r in self.rows))}
        ordered = sorted(self.rows, key=lambda row: (sources[row[0]], row[3:5], row[1]))
        rows = [(*row[:2], self.rows[row], *row[2:]) for row in ordered]
        headers = "source", "kind", "cells", "x_T", "k", *figure_headings(self.complex)
        parts = [as_terminal(Table((*headers, "cohomology", "claims"), rows))] if rows else []
        if len(rows) > _SCREEN_ROWS:
            parts = [as_terminal(self._brief(rows))]
        parts += [self._failure(*failure) for failure in self.failures.values()]
        if self.failed and self.as_printed:
            parts.append(str(self.complex.paper.misprint))
        done = self.rows.total()
        cases = f"{done} case{'s' * (done != 1)} (cell and degree)"
        if done < total:
            parts.append(f"Interrupted after {done} of {total} cases; {self.failed} failed.")
        elif self.failed:
            parts.append(f"FAILED in {self.failed} of {cases}.")
        else:
            parts.append(f"Every claim is proved, in exact arithmetic, in {cases}.")
        return "\n\n".join(parts)

    def _brief(self, rows: Sequence[tuple[Entry, ...]]) -> Table:
        """A row for each source and outcome. `--json` and `report` have the figures."""
        degrees: dict[tuple[Entry, ...], Counter[Entry]] = {}
        for source, _, cells, _, k, *_, cohomology, claims in rows:
            degrees.setdefault((source, cohomology, claims), Counter())[k] += int(cells)
        brief = [
            (source, max(cells.values()), ",".join(map(str, cells)), *outcome)
            for (source, *outcome), cells in degrees.items()
        ]
        return Table(("source", "cells", "k", "cohomology", "claims"), brief)

    def _failure(self, result: CellResult, verdict: Verdict) -> str:
        cell = "" if result.cell is None else f" cell {result.checked_on}"
        title = f"FAIL {verdict.name}, on {printable(result.source)}{cell} at k = {result.degree}: "
        again = reproduction(
            self.complex,
            result.polygon.replace(name=""),
            result.degree,
            verdict.name,
            self.as_printed,
        )
        return f"{title}{verdict.failure}\n{indent('replay     ' + again, '  ')}"


def figure_headings(complex: Complex) -> list[str]:
    """Of the dimensions and the ranks."""
    sizes = [f"dim {symbol}" for symbol in complex.symbols]
    return [*sizes, *(f"rank {name.replace('_', ' ')}" for name in complex.sequence)]


def figure(number: int | None) -> Entry:
    """A broken reference has no dimensions or ranks."""
    return "?" if number is None else number


def cohomology_text(cohomology: Cohomology | None) -> str:
    if cohomology is None:
        return "not a complex"
    return f"({', '.join('any' if n is None else str(n) for n in cohomology)})"


def reproduction(
    complex: Complex, polygon: object, degree: int, claim: str, as_printed: bool = False
) -> str:
    """A shell line that prints one verdict again."""
    arguments = f"{polygon!r}, {degree}{', as_printed=True' * as_printed}".replace("'", '"')
    if address := own_address(complex):
        call = f"DiscreteComplex({json.dumps(address)}, {arguments})"
    else:
        call = f"{REGISTRY[complex.name]}({arguments})"
    code = f'from ddrcheck import *; print({call}.check("{claim}"))'
    return f"python -c {shlex.quote(code)}"


def _size(result: CellResult) -> tuple[int, int, int]:
    """The smallest polygon with the shortest numbers is the easiest to check by hand."""
    return len(result.polygon.points), len(str(result.polygon.points)), result.degree
