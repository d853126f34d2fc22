"""Hunts as text."""

from collections.abc import Mapping, Sequence
from typing import Any

from ddrcheck.checking.hunting.coverage import Coverage
from ddrcheck.checking.hunting.findings import Finding
from ddrcheck.checking.hunting.mesh_features import FEATURES
from ddrcheck.reporting.tables import Table, as_terminal, printable


def finding_text(finding: Finding) -> str:
    request = finding.case.request()
    failure = (
        finding.message
        if finding.comparison is not None
        else f"{finding.culprit}: {finding.message}"
    )
    lines = [
        *map(printable, f"FAIL: {failure}".split("\n")),
        f"The smallest case found has k = {request['degree']},",
        *(f"  {key:<8} {value}" for key, value in request.items() if isinstance(value, list)),
    ]
    if finding.comparison is None and (log := finding.log.splitlines()[-8:]):
        lines += ["Its log ends with:", *(f"  {printable(line[:200])}" for line in log)]
    return "\n".join(lines)


def digits_lost_text(rows: Sequence[Mapping[str, Any]]) -> str:
    degrees = dict.fromkeys(row["degree"] for row in rows)
    lines: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        digits = "-" if row["digits"] is None else f"{row['digits']:4.1f}"
        lines.setdefault((row["strain"], f"{row['size']:g}"), []).append(f"{digits} {row['check']}")
    headers = ("strain", "size", *(f"k = {k}" for k in degrees))
    title = "Digits lost, of 16, and the check that loses the most"
    return as_terminal(Table(headers, [(*key, *cells) for key, cells in lines.items()], title))


def coverage_text(coverage: Coverage) -> str:
    """What a hunt that passed has seen, and last what it has not."""
    seen = coverage.as_dict()
    lines = [
        f"  {name:<29} {error:.1e}  {coverage.excuses.get(name, '')}".rstrip()
        for name, error in coverage.worst.items()
    ]
    lines.append(
        f"The snapshots had {seen['counter_clockwise_edges']} edges that run counter-clockwise,"
        f" and {seen['clockwise_edges']} reversed."
    )
    if "cells" in seen:
        counts = (f"{name.replace('_', ' ')} {seen[name]}" for name in FEATURES)
        lines.append(f"The meshes had up to {max(seen['cells'])} cells: {', '.join(counts)}.")
    lines += [f"Skipped: {', '.join(sorted(coverage.skipped))}"] if coverage.skipped else []
    return "\n".join([*lines, *unexercised_lines(coverage)])


def unexercised_lines(coverage: Coverage) -> list[str]:
    return [
        f"Not exercised in {name}: {', '.join(parts)}"
        for name, parts in coverage.unexercised.items()
    ]
