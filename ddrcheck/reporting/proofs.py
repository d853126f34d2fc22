"""The readable output of `ddrcheck prove`."""

from collections.abc import Iterable, Iterator, Sequence
from textwrap import fill

from ddrcheck.reporting.tables import Table, as_terminal
from ddrcheck.verification.proofs.guards import AWKWARD, DRAWN_SIDES
from ddrcheck.verification.proofs.theorems import CLASSICAL, TRUSTED, Result

_WORDS = {"pass": "proved", "fail": "REFUTED", "skipped": "NOT PROVED"}
_GUARDS = (
    f"Each theorem was also checked exactly on a polygon of {len(AWKWARD.points)} sides; and at the"
    f" lowest of these degrees, on the catalogue and on {len(DRAWN_SIDES)} drawn polygons."
)


def proofs_text(results: Sequence[Result], left_out: Sequence[str]) -> str:
    """The lemmas, the theorems with what they rest on, and each residual at its lowest degree."""
    groups: dict[tuple[str, str], list[Result]] = {}
    for result in results:
        groups.setdefault((result.verdict.name, result.verdict.status), []).append(result)
    lemmas, theorems, failures = [], [], []
    for (name, status), group in groups.items():
        first = group[0]
        degrees = ",".join("any" if r.degree is None else str(r.degree) for r in group)
        row = name, degrees, _WORDS[status], first.verdict.evidence.partition("\n")[0]
        if first.rests_on:
            theorems += [row, ("", "", "", f"  from {', '.join(first.rests_on)}")]
        else:
            lemmas.append(row)
        # A theorem that merely lacks a lemma has nothing to add to it.
        if (failure := first.verdict.failure) and (status == "fail" or not first.rests_on):
            at = "" if first.degree is None else f" at k = {first.degree}"
            failures.append(f"{_WORDS[status]} {name}{at}: {failure}")
    headers = "name", "k", "status", "statement"
    tables = Table(headers, lemmas, "Lemmas"), Table(headers, theorems, "On every simple polygon")
    statuses = {status for _, status in groups}
    ending = () if "fail" in statuses else _ending(statuses == {"pass"}, left_out)
    return "\n\n".join([*map(as_terminal, tables), *failures, *ending])


def _ending(is_proved: bool, left_out: Sequence[str]) -> Iterator[str]:
    yield _listed("Left to the reader:", CLASSICAL)
    yield _listed("Trusted:", TRUSTED)
    yield fill(_GUARDS, 100)
    if left_out:
        yield fill(
            f"Only `verify` proves these, one polygon at a time: {', '.join(left_out)}.", 100
        )
    if is_proved:
        yield "Hence each theorem holds on every simple polygon and for any x_T, at these degrees."
    else:
        yield "INCONCLUSIVE: what is NOT PROVED held on each polygon tried, but may fail on others."


def _listed(title: str, facts: Iterable[str]) -> str:
    items = (fill(fact, 100, initial_indent="- ", subsequent_indent="  ") for fact in facts)
    return "\n".join([title, *items])
