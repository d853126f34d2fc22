"""Timing a whole process, with its peak memory."""

import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

DDRCHECK = (sys.executable, "-m", "ddrcheck")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    status: int
    output: str


def run(*command: object, cwd: str | None = None) -> Run:
    """Wall time, and the peak resident size of the largest single process."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL, cwd=cwd
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        unit = 2**20 if sys.platform == "darwin" else 2**10
        return Run(seconds, usage.ru_maxrss / unit, child.returncode, output.read())


def best(repeats: int, *command: object, cwd: str | None = None) -> Run:
    """The fastest of some runs: other work on the machine only ever adds time."""
    return min(run(*command, cwd=cwd) for _ in range(repeats))
