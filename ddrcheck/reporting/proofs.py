"""The readable output of `ddrcheck prove`."""

from collections.abc import Sequence
from textwrap import fill

from ddrcheck.reporting.tables import Table, as_terminal
from ddrcheck.verification.proofs.theorems import CLASSICAL, Result

_TRUSTED = (
    "Trusted: FLINT, SymPy, and that the library's loops treat all edges alike, so that two"
    " symbolic edges stand for any number. Each theorem was also checked exactly on one polygon of"
    " ten sides."
)


def proofs_text(results: Sequence[Result]) -> str:
    """The lemmas, the theorems with what they rest on, and each residual at its lowest degree."""
    groups: dict[tuple[str, str], list[Result]] = {}
    for result in results:
        groups.setdefault((result.verdict.name, result.verdict.status), []).append(result)
    lemmas, theorems, failures = [], [], []
    for (name, status), group in groups.items():
        first, degrees = (
            group[0],
            ",".join("any" if r.degree is None else str(r.degree) for r in group),
        )
        statement = first.verdict.evidence.partition(", for m in")[0].partition("\n")[0]
        failure, word = first.verdict.failure, "NOT PROVED" if first.rests_on else "REFUTED"
        row = name, degrees, "proved" if status == "pass" else word, statement
        if first.rests_on:
            theorems += [row, ("", "", "", f"  from {', '.join(first.rests_on)}")]
        else:
            lemmas.append(row)
        if failure and not failure.reason.startswith("it rests on"):
            at = "" if first.degree is None else f" at k = {first.degree}"
            failures.append(f"REFUTED {name}{at}: {failure}")
    headers = "name", "k", "status", "statement"
    tables = Table(headers, lemmas, "Lemmas"), Table(headers, theorems, "On every simple polygon")
    facts = (fill(fact, 100, initial_indent="- ", subsequent_indent="  ") for fact in CLASSICAL)
    ending = [
        "\n".join(["Left to the reader:", *facts, fill(_TRUSTED, 100)]),
        "Hence each theorem holds on every simple polygon and for any x_T, at these degrees.",
    ]
    return "\n\n".join([*map(as_terminal, tables), *(failures or ending)])
