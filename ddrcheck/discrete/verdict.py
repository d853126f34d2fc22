"""What a claim returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Literal, TypeVar

from ddrcheck.runtime.mistakes import DefinitionError

Status = Literal["pass", "fail", "skipped"]
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Failure:
    """Why a claim is false: on `witness`, `component` at `place` is `found`, not `expected`."""

    reason: str
    component: str | None = None
    place: str | None = None
    witness: str | None = None
    found: str | None = None
    expected: str | None = None
    defect: str | None = None

    def __str__(self) -> str:
        details = [(key, text) for key, text in asdict(self).items() if text and key != "reason"]
        return "\n".join([self.reason, *(f"  {key:<9}  {text}" for key, text in details)])


@dataclass(frozen=True)
class Verdict:
    """A proved answer. It is true in an `if` or an `assert` exactly when the claim holds."""

    name: str
    status: Status
    evidence: str
    failure: Failure | None = None

    def __bool__(self) -> bool:
        return self.status == "pass"

    def __str__(self) -> str:
        return f"{self.name}: {self.status}: {self.failure or self.evidence}"

    def as_dict(self) -> dict[str, object]:
        """As JSON data."""
        return asdict(self)

    @staticmethod
    def of(name: str, finding: str | Failure) -> Verdict:
        """From the evidence for a statement, or from its failure. Silence is no pass."""
        finding = finding or Failure("the check gave no evidence")
        if isinstance(finding, Failure):
            return Verdict(name, "fail", finding.reason, finding)
        return Verdict(name, "pass", finding)


class Verdicts(tuple[Verdict, ...]):
    """True only if every one is, so that `assert` on it can fail."""

    def __bool__(self) -> bool:
        return all(self)

    def __repr__(self) -> str:
        return "\n".join(map(str, self))


def attempted(work: Callable[[], _Result]) -> _Result | Failure:
    """Whatever is raised here, unless it is an author's mistake, shows a broken reference."""
    try:
        return work()
    except ZeroDivisionError:
        return Failure("a defining system is singular")
    except (DefinitionError, MemoryError):
        raise
    except Exception as error:
        return Failure(f"the reference is broken: {type(error).__name__}: {error}")
