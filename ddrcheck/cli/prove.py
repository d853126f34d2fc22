"""`ddrcheck prove`."""

import typer

from ddrcheck.cli.options import AsJson, AsPrinted, Degrees, parse_degrees
from ddrcheck.cli.output import print_json, progress

_DEGREES = ["3..8"]


def prove(
    degrees: Degrees = _DEGREES, as_printed: AsPrinted = False, as_json: AsJson = False
) -> None:
    """Prove by computer algebra the statements that hold on every polygon."""
    from ddrcheck.claims.proofs.discrete import discrete_identities
    from ddrcheck.claims.proofs.smooth import smooth_identities
    from ddrcheck.claims.verdict import Verdict
    from ddrcheck.reporting.proofs import proofs_text

    ks = parse_degrees(degrees)
    results: list[tuple[int | None, Verdict]] = [(None, v) for v in smooth_identities(as_printed)]
    with progress("proving", len(ks)) as advance:
        for k in ks:
            results += [(k, verdict) for verdict in discrete_identities(k, as_printed)]
            advance(1)
    ok = all(verdict for _, verdict in results)
    if as_json:
        entries = [{"degree": k, **verdict.as_dict()} for k, verdict in results]
        print_json({"ok": ok, "results": entries})
    else:
        print(proofs_text(results))
    raise typer.Exit(0 if ok else 1)
