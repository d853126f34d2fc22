"""Comparisons and hunts as text, and as JUnit XML."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from ddrcheck.conformance.results import Comparison
from ddrcheck.reporting.tables import Table, as_terminal, printable

if TYPE_CHECKING:
    from ddrcheck.hunting.findings import Finding


def comparison_text(comparison: Comparison) -> str:
    rows = [
        (
            check.name,
            check.status.replace("fail", "FAIL"),
            "" if check.error is None else f"{check.error:.1e}",
            "; ".join(check.explanation()) if check.status != "fail" else "",
        )
        for check in comparison.checks
    ]
    title = printable(f"{comparison.source}: k = {comparison.degree}  {comparison.implementation}")
    verdict = "PASS" if comparison.ok else "FAIL"
    table = as_terminal(Table(("check", "status", "error", "note"), rows, title.rstrip()))
    return f"{table}\n{verdict}: {comparison}"


def finding_text(finding: Finding) -> str:
    request = finding.case.request()
    failure = (
        finding.message
        if finding.comparison is not None
        else f"{finding.culprit}: {finding.message}"
    )
    lines = [
        f"FAIL: {failure}",
        f"The smallest case found has k = {request['degree']},",
        f"  vertices {request['vertices']}",
        f"  edges    {request['edges']}",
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


def junit_xml(comparisons: Sequence[Comparison]) -> str:
    """A suite for each snapshot, and a test for each check."""
    suites = ElementTree.Element("testsuites", name="ddrcheck")
    for comparison in comparisons:
        source = printable(comparison.source)
        statuses = [check.status for check in comparison.checks]
        counts = {"tests": len(statuses), "failures": statuses.count("fail"), "errors": 0}
        counts["skipped"] = statuses.count("skipped")
        attributes = {"name": source} | {key: str(count) for key, count in counts.items()}
        suite = ElementTree.SubElement(suites, "testsuite", attributes)
        for check in comparison.checks:
            case = ElementTree.SubElement(suite, "testcase", classname=source, name=check.name)
            explanation = list(map(printable, check.explanation()))
            if check.status == "fail":
                failure = ElementTree.SubElement(
                    case, "failure", message=f"error {check.error:.1e}"
                )
                failure.text = "\n".join(explanation)
            elif check.status == "skipped":
                ElementTree.SubElement(case, "skipped", message="; ".join(explanation))
    ElementTree.indent(suites)
    return ElementTree.tostring(suites, "unicode", xml_declaration=True) + "\n"
