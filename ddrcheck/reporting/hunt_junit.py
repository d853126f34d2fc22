"""A hunt as JUnit XML."""

from xml.etree import ElementTree

from ddrcheck.checking.hunting.search import Hunt
from ddrcheck.reporting.hunt_text import drift_text
from ddrcheck.reporting.tables import printable


def hunt_xml(hunt: Hunt, allow_inconclusive: bool) -> str:
    """A test for each case. The report is red just when the exit status is not 0."""
    suites = ElementTree.Element("testsuites", name="ddrcheck")
    suite = ElementTree.SubElement(suites, "testsuite", name="ddrcheck hunt")
    for recording, trial in hunt.tried:
        name = printable(recording.name)
        test = ElementTree.SubElement(suite, "testcase", classname="ddrcheck.hunt", name=name)
        if trial.verdict != "pass":
            is_error = not allow_inconclusive and hunt.unsettled(recording, trial)
            tag = "failure" if trial.culprit else "error" if is_error else "skipped"
            lines = list(map(printable, trial.message.split("\n")))
            kind = printable(trial.culprit or "inconclusive")
            ElementTree.SubElement(test, tag, message=lines[0], type=kind).text = "\n".join(lines)
        if drift := [printable(drift_text(loss)) for loss in recording.drift(trial)]:
            ElementTree.SubElement(test, "system-out").text = "\n".join(drift)
    suite.set("tests", str(len(suite)))
    for key, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(key, str(len(suite.findall(f"*/{tag}"))))
    ElementTree.indent(suites)
    return ElementTree.tostring(suites, "unicode", xml_declaration=True) + "\n"
