"""The precision of FLINT and mpmath is global, yet threads may share the library."""

import re
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
from flint import ctx

from ddrcheck import Polygon
from ddrcheck.testing import compare, reference_snapshot
from tests.support import ROOT


def test_threads_get_what_one_thread_gets_and_leak_no_precision():
    def work(power):
        polygon = Polygon([(0, 0), (1, 1), (1, 1 + 2**-power)])
        snapshot = reference_snapshot(polygon, 1, complex="de_rham", digits=20 + 2 * power)
        return snapshot, compare(snapshot).as_dict()

    powers, before = [0, 30, 1, 20], (ctx.prec, mpmath.mp.prec)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(2) as pool:
            together = list(pool.map(work, powers))
    finally:
        sys.setswitchinterval(interval)
    assert (ctx.prec, mpmath.mp.prec) == before
    assert together == list(map(work, powers))


def test_only_one_module_sets_a_precision():
    setting = re.compile(r"(work|extra)(prec|dps)\(|\.(prec|dps) *[-+]?= ")
    sources = (ROOT / "ddrcheck").rglob("*.py")
    assert [p.name for p in sources if setting.search(p.read_text("utf-8"))] == ["precision.py"]
