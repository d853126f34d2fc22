"""Hunts as text."""

from collections.abc import Sequence
from typing import cast

from ddrcheck.checking.hunting.coverage import Coverage
from ddrcheck.checking.hunting.findings import Finding
from ddrcheck.checking.hunting.ladder import Rung
from ddrcheck.checking.hunting.mesh_features import FEATURES
from ddrcheck.checking.hunting.recordings import Drift
from ddrcheck.checking.hunting.search import Hunt
from ddrcheck.checking.hunting.trials import Trial
from ddrcheck.reporting.tables import Table, as_terminal, printable

Numbers = list[list[int]]
_MOST_LISTED = 10


def hunt_text(hunt: Hunt, finding: Finding | None) -> str:
    """The verdict first, and last what it leaves open or how to replay it."""
    run = f"Cases run: {hunt.examples}{'' if hunt.seed is None else f', seed {hunt.seed}'}."
    if finding is None:
        lines = [f"{hunt.verdict.upper()}. {run} The largest errors:", coverage_text(hunt.coverage)]
        return "\n".join([*lines, *unexercised_lines(hunt.coverage), *doubt_lines(hunt)])
    lines = [failure_text(finding.trial)]
    if hunt.seed is None and hunt.examples > 1:
        failed = [f"{each.name}: {trial.culprit}" for each, trial in hunt.tried if trial.culprit]
        lines += [f"Of {hunt.examples} cases, {len(failed)} failed:", *_listed(failed)]
    lines += [f"{run} Saved in {printable(str(finding.folder))}."]
    return "\n".join([*lines, "Replay with:", f"  {printable(finding.replay)}"])


def failure_text(trial: Trial) -> str:
    request = trial.case.request()
    if trial.first_shown:
        # As the kit's own reader gives them.
        for key in {"edges", "cells"} & set(request):
            request[key] = [[number + 1 for number in each] for each in cast(Numbers, request[key])]
    failure = f"{trial.culprit}: {trial.message}" if trial.comparison is None else trial.message
    lines = [
        *map(printable, f"FAIL: {failure}".split("\n")),
        f"The smallest case found has k = {request['degree']},",
        *(f"  {key:<8} {value}" for key, value in request.items() if isinstance(value, list)),
    ]
    if trial.comparison is None and (log := trial.log.splitlines()[-8:]):
        lines += ["Its log ends with:", *(f"  {printable(line[:200])}" for line in log)]
    return "\n".join(lines)


def doubt_lines(hunt: Hunt) -> list[str]:
    """What has got worse since it was recorded, and what could not be judged."""
    lines = []
    if drift := sorted(hunt.drift, key=lambda loss: -loss.error):
        lines += ["Within the tolerance, but two digits or more worse than recorded:"]
        lines += _listed([f"{loss.case}: {drift_text(loss)}" for loss in drift])
    if hunt.forgotten:
        lines += [printable(f"No longer run, nor recorded: {', '.join(sorted(hunt.forgotten))}")]
    unsettled = {
        check.name: (each, check) for each in hunt.tried for check in hunt.unsettled(*each)
    }
    for name, count in hunt.coverage.undecided.items():
        line = f"{name} could not be judged in {count} of the {hunt.examples} cases"
        if name not in unsettled:
            lines.append(f"{line}; others decided it.")
            continue
        (recording, _), check = unsettled[name]
        was = "it passed when it was recorded" if name in recording.passed else "none decided it"
        lines += [f"{line}, and {was}. In {printable(recording.name)}:", *_listed(check.remarks())]
    return lines


def drift_text(loss: Drift) -> str:
    return f"the error of {loss.check} went from {loss.recorded:.1e} to {loss.error:.1e}"


def ladder_text(rungs: Sequence[Rung], verdict: str) -> str:
    """The table, and a last line that sets it apart from the verdict."""
    cells: dict[tuple[str, str], list[str]] = {}
    above: dict[str, list[str]] = {}
    for rung in rungs:
        digits = "-" if rung.digits is None else f"{rung.digits:4.1f}"
        cells.setdefault((rung.strain, f"{rung.size:g}"), []).append(f"{digits} {rung.check}")
        if rung.above_tolerance:
            above.setdefault(f"{rung.strain} {rung.size:g}", []).append(str(rung.degree))
    headers = ("strain", "size", *(f"k = {k}" for k in dict.fromkeys(r.degree for r in rungs)))
    title = "A fixed ladder of strained cells: the digits lost, of 16, by the check that loses most"
    table = as_terminal(Table(headers, [(*key, *row) for key, row in cells.items()], title))
    places = "; ".join(f"{place} (k = {', '.join(ks)})" for place, ks in above.items())
    went = f"went above the tolerance at {places}" if above else "stayed within the tolerance"
    return f"{table}\n{verdict.upper()} on the drawn cases. The ladder only informs: it {went}."


def coverage_text(coverage: Coverage) -> str:
    """What a hunt has seen."""
    seen = coverage.as_dict()
    lines = [
        f"  {name:<29} {error:.1e}  {coverage.excuses.get(name, '')}".rstrip()
        for name, error in coverage.worst.items()
    ]
    lines.append(
        f"The snapshots had {seen['counter_clockwise_edges']} edges that run counter-clockwise,"
        f" and {seen['clockwise_edges']} reversed."
    )
    if coverage.most_cells:
        counts = (f"{name.replace('_', ' ')} {seen[name]}" for name in FEATURES)
        lines.append(f"The meshes had up to {coverage.most_cells} cells: {', '.join(counts)}.")
    lines += [f"Skipped: {', '.join(sorted(coverage.skipped))}"] if coverage.skipped else []
    return "\n".join(lines)


def unexercised_lines(coverage: Coverage) -> list[str]:
    return [
        f"Not exercised in {name}: {', '.join(parts)}"
        for name, parts in coverage.unexercised.items()
    ]


def _listed(items: Sequence[str]) -> list[str]:
    more = [f"and {len(items) - _MOST_LISTED} more"] if items[_MOST_LISTED:] else []
    return [f"  {printable(item)}" for item in (*items[:_MOST_LISTED], *more)]
