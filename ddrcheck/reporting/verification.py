"""The readable output of `ddrcheck verify`. It keeps counts and one witness for each claim."""

import shlex
from collections import Counter
from textwrap import indent

from ddrcheck.claims.cells import CellResult
from ddrcheck.claims.verdict import Verdict
from ddrcheck.geometry.polygon import point_data
from ddrcheck.reporting.tables import Entry, Table, as_terminal, printable

_HEADERS = (
    *("source", "kind", "cells", "x_T", "k", "dim V", "dim Σ", "dim P"),
    *("rank curl", "rank divdiv", "cohomology", "claims"),
)
_BY_HAND = """\
To check the signs by hand, take v = (0, x) on an edge with t = (1, 0) and n = (0, 1).
Then (sym curl v) n·n = −∂₁v₂ = −1, but the printed edge term is ∂ₜv·n = +1."""


class Summary:
    """Cells of one source that agree in everything shown share a row."""

    def __init__(self, as_printed: bool) -> None:
        self.as_printed = as_printed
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
            *(number for _, number in (*findings.dimensions, *findings.ranks)),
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
        parts = [as_terminal(Table(_HEADERS, rows))] if rows else []
        parts += [self._failure(*failure) for failure in self.failures.values()]
        if self.failed and self.as_printed:
            parts.append(_BY_HAND)
        done = self.rows.total()
        cases = f"{done} case{'s' * (done != 1)} (cell and degree)"
        if done < total:
            parts.append(f"Interrupted after {done} of {total} cases; {self.failed} failed.")
        elif self.failed:
            parts.append(f"FAILED in {self.failed} of {cases}.")
        else:
            parts.append(f"Every claim is proved, in exact arithmetic, in {cases}.")
        return "\n\n".join(parts)

    def _failure(self, result: CellResult, verdict: Verdict) -> str:
        cell = "" if result.cell is None else f" cell {result.checked_on}"
        title = f"FAIL {verdict.name}, on {printable(result.source)}{cell} at k = {result.degree}: "
        again = reproduction(
            result.polygon.replace(name=""), result.degree, verdict.name, self.as_printed
        )
        return f"{title}{verdict.failure}\n{indent('replay     ' + again, '  ')}"


def cohomology_text(cohomology: tuple[int, int, int] | None) -> str:
    return "not a complex" if cohomology is None else "({}, {}, {})".format(*cohomology)


def reproduction(polygon: object, degree: int, claim: str, as_printed: bool = False) -> str:
    """A shell line that prints one verdict again."""
    printed = ", as_printed=True" if as_printed else ""
    call = f"PlatesComplex({polygon!r}, {degree}{printed}).check({claim!r})".replace("'", '"')
    return f"python -c {shlex.quote(f'from ddrcheck import *; print({call})')}"


def _size(result: CellResult) -> tuple[int, int, int]:
    """The smallest polygon with the shortest numbers is the easiest to check by hand."""
    return len(result.polygon.points), len(str(result.polygon.points)), result.degree
