"""Comparisons as text."""

from collections.abc import Sequence

from ddrcheck.checking.judging.results import Comparison
from ddrcheck.complexes import DEFAULT, REGISTRY, named
from ddrcheck.reporting.tables import Table, as_terminal, printable


def heading(comparison: Comparison) -> str:
    name = comparison.complex
    complex = "" if name == DEFAULT else f"{named(name).title if name in REGISTRY else name}, "
    title = f"{comparison.source}: {complex}k = {comparison.degree}  {comparison.implementation}"
    return printable(title).rstrip()


def comparison_text(comparison: Comparison) -> str:
    rows = [
        (
            check.name,
            check.status if check.status in ("pass", "skipped") else check.status.upper(),
            "" if check.error is None else f"{check.error:.1e}",
            "; ".join(check.explanation()) if check.status in ("pass", "skipped") else "",
        )
        for check in comparison.checks
    ]
    table = as_terminal(Table(("check", "status", "error", "note"), rows, heading(comparison)))
    return f"{table}\n{comparison.verdict.upper()}: {comparison}"


def tally_text(comparisons: Sequence[Comparison]) -> str:
    """The last line for several snapshots."""
    gaps = sum(c.ok and any(check.unexercised for check in c.checks) for c in comparisons)
    ending = f", {gaps} of them with parts that were not exercised" if gaps else ""
    if count := sum(c.verdict == "inconclusive" for c in comparisons):
        ending += f"; {count} {'is' if count == 1 else 'are'} inconclusive"
    return f"{sum(map(bool, comparisons))} of {len(comparisons)} snapshots pass{ending}."
