"""Comparisons as JUnit XML."""

from collections.abc import Sequence
from xml.etree import ElementTree

from ddrcheck.checking.judging.results import Comparison
from ddrcheck.reporting.tables import printable


def junit_xml(comparisons: Sequence[Comparison], allow_inconclusive: bool = False) -> str:
    """A suite for each snapshot, and a test for each check.

    An inconclusive check is an error, or is skipped where that is allowed, so that a report is
    red just when the exit status is not 0.
    """
    undecided = "skipped" if allow_inconclusive else "error"
    tags = {
        "pass": "system-out",
        "fail": "failure",
        "skipped": "skipped",
        "inconclusive": undecided,
    }
    suites = ElementTree.Element("testsuites", name="ddrcheck")
    for comparison in comparisons:
        source = printable(comparison.source)
        found = [tags[check.status] for check in comparison.checks]
        counts = {"tests": len(found), "failures": found.count("failure")}
        counts |= {"errors": found.count("error"), "skipped": found.count("skipped")}
        attributes = {"name": source} | {key: str(count) for key, count in counts.items()}
        suite = ElementTree.SubElement(suites, "testsuite", attributes)
        for check in comparison.checks:
            case = ElementTree.SubElement(suite, "testcase", classname=source, name=check.name)
            explanation = list(map(printable, check.explanation()))
            if check.status == "fail":
                message = "it did not run" if check.error is None else f"error {check.error:.1e}"
                failure = ElementTree.SubElement(case, "failure", message=message)
                failure.text = "\n".join(explanation)
            elif check.status == "inconclusive":
                message = f"inconclusive: {'; '.join(explanation)}"
                ElementTree.SubElement(case, undecided, message=message, type="inconclusive")
            elif check.status == "skipped":
                ElementTree.SubElement(case, "skipped", message="; ".join(explanation))
            elif explanation:
                ElementTree.SubElement(case, "system-out").text = "\n".join(explanation)
    ElementTree.indent(suites)
    return ElementTree.tostring(suites, "unicode", xml_declaration=True) + "\n"
