"""Comparisons as JUnit XML."""

from collections.abc import Sequence
from xml.etree import ElementTree

from ddrcheck.checking.judging.results import Comparison
from ddrcheck.reporting.tables import printable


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
                message = "it did not run" if check.error is None else f"error {check.error:.1e}"
                failure = ElementTree.SubElement(case, "failure", message=message)
                failure.text = "\n".join(explanation)
            elif check.status == "skipped":
                ElementTree.SubElement(case, "skipped", message="; ".join(explanation))
            elif explanation:
                ElementTree.SubElement(case, "system-out").text = "\n".join(explanation)
    ElementTree.indent(suites)
    return ElementTree.tostring(suites, "unicode", xml_declaration=True) + "\n"
