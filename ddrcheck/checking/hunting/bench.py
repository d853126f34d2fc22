"""Trying cases in order. While the implementation runs one, other cores judge the earlier ones."""

import shutil
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ddrcheck.checking.hunting.cases import AnyCase, request_bytes
from ddrcheck.checking.hunting.programs.files import REQUEST
from ddrcheck.checking.hunting.programs.processes import Breakdown
from ddrcheck.checking.hunting.programs.runners import FunctionRunner, Runner
from ddrcheck.checking.hunting.trials import Trial, broken, judged
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import DEFAULT_TOLERANCE, checked_tolerance
from ddrcheck.runtime.workers import Mapper, in_turn, workers


class Bench:
    """`jobs` processes judge. With `parallel`, as many copies of the implementation run too."""

    def __init__(
        self,
        runner: Runner,
        tolerance: float = DEFAULT_TOLERANCE,
        timeout: float = 30,
        required: tuple[str, ...] = (),
        jobs: int = 1,
        parallel: bool = False,
    ) -> None:
        if not 0 < timeout <= 1e6:
            raise InputError(f"the time limit must be positive and at most 1e6 s, not {timeout}")
        if parallel and isinstance(runner, FunctionRunner):
            raise InputError('to run a function in parallel, name it as "MODULE:FUNCTION"')
        self.tolerance = checked_tolerance(tolerance)
        self._runner, self._timeout, self._required = runner, timeout, required
        self._jobs, self._is_parallel = jobs, parallel
        self._slowest, self._has_hung = 0.0, False
        self._mapper: Mapper = in_turn
        self._threads: ThreadPoolExecutor | None = None
        self._root: str | None = None
        self._unfinished: deque[Future[Trial]] = deque()

    @property
    def options(self) -> tuple[str, ...]:
        """What the command line needs to give the same verdict."""
        options = self._runner.options
        if self.tolerance != DEFAULT_TOLERANCE:
            options += ("--tol", repr(self.tolerance))
        if self._required:
            options += ("--require", ",".join(self._required))
        if self._has_hung:
            options += ("--timeout", repr(self._timeout))
        return options

    @contextmanager
    def running(self) -> Iterator[None]:
        """Leaving the block ends every process, and removes every folder."""
        with ExitStack() as stack:
            # Outermost, it holds back SIGTERM. Innermost, it frees the threads that wait.
            stack.enter_context(self._runner.supervised())
            scratch = tempfile.TemporaryDirectory(prefix="ddrcheck-", ignore_cleanup_errors=True)
            self._root = stack.enter_context(scratch)
            if self._jobs > 1:
                self._threads = stack.enter_context(ThreadPoolExecutor(self._jobs))
                self._mapper = stack.enter_context(workers(self._jobs))
                stack.enter_context(self._runner.supervised())
            yield

    def trials(self, cases: Iterable[AnyCase]) -> Iterator[Trial]:
        """In order, and the same on any number of cores. A few are begun ahead of their turn."""
        # Those that an earlier caller left must not run beside these.
        wait(self._unfinished)
        pending = self._unfinished = deque()
        for case in cases:
            if self._threads is None:
                yield self._run(case)()
                continue
            if self._is_parallel:
                pending.append(self._threads.submit(lambda each: self._run(each)(), case))
            else:
                has_hung = self._has_hung
                pending.append(self._threads.submit(self._run(case)))
                # The next case might take the whole time limit too.
                wait(pending if self._has_hung > has_hung else ())
            while pending and (pending[0].done() or len(pending) > self._jobs):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    def trial(self, case: AnyCase) -> Trial:
        """One more case, after a failure. If that was a hang, it need not take the whole limit."""
        wait(self._unfinished)
        return self._run(case, impatient=self._has_hung and self._slowest > 0)()

    def _run(self, case: AnyCase, impatient: bool = False) -> Callable[[], Trial]:
        """Run the implementation, and return the work that is left: to judge what it wrote."""
        seconds = min(self._timeout, 1 + 10 * self._slowest) if impatient else self._timeout
        # A fresh folder for each case, so that no stale snapshot can pass.
        folder, start = Path(tempfile.mkdtemp(dir=self._root)), time.perf_counter()
        (folder / REQUEST).write_bytes(request_bytes(case))
        failure: Trial | None = None
        try:
            self._runner.run(case, folder, seconds)
            self._slowest = max(self._slowest, time.perf_counter() - start)
        except Breakdown as breakdown:
            failure = broken(case, folder, breakdown)
            self._has_hung |= failure.culprit == "timeout"

        def verdict() -> Trial:
            task = case, folder, self.tolerance, self._required
            trial = failure or next(self._mapper(judged, [task]))
            shutil.rmtree(folder, ignore_errors=True)
            return trial

        return verdict
