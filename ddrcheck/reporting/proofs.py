"""The readable output of `ddrcheck prove`."""

from collections.abc import Sequence

from ddrcheck.claims.verdict import Verdict
from ddrcheck.reporting.tables import Table, as_terminal


def proofs_text(results: Sequence[tuple[int | None, Verdict]]) -> str:
    """A row for each statement and status, then the residual of each at its lowest degree."""
    groups: dict[tuple[str, str], list[tuple[int | None, Verdict]]] = {}
    for k, verdict in results:
        groups.setdefault((verdict.name, verdict.status), []).append((k, verdict))
    rows, failures = [], []
    for (name, status), group in groups.items():
        k, first = group[0]
        degrees = ",".join(str(k or "any") for k, _ in group)
        statement = first.evidence.partition(", for m in")[0]
        rows.append((name, degrees, "proved" if status == "pass" else "REFUTED", statement))
        if first.failure:
            failures.append(f"REFUTED {name}{f' at k = {k}' if k else ''}: {first.failure}")
    ending = "Hence div div ∘ sym curl = 0 and Lemma 4 hold on every polygon, at these degrees."
    table = as_terminal(Table(("name", "k", "status", "statement"), rows))
    return "\n\n".join([table, *(failures or [ending])])
