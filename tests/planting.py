"""Faults planted from outside: a function's source is edited in memory for the length of a test."""

import inspect
import sys
import textwrap
from contextlib import contextmanager
from functools import cached_property
from types import CodeType


@contextmanager
def planted(function, old, new):
    """Replace `old`, which must occur once in the function, by `new`, for every caller."""
    function = inspect.unwrap(function.func if isinstance(function, cached_property) else function)
    source = inspect.getsource(function)
    assert source.count(old) == 1, f"{old!r} occurs {source.count(old)} times in {function}"
    edited = "from __future__ import annotations\n" + textwrap.dedent(source.replace(old, new))
    constants = compile(edited, "<planted>", "exec").co_consts
    original = function.__code__
    function.__code__ = next(
        c for c in constants if isinstance(c, CodeType) and c.co_name == original.co_name
    )
    _clear_caches()
    try:
        yield
    finally:
        function.__code__ = original
        _clear_caches()


def _clear_caches():
    for name, module in list(sys.modules.items()):
        if name.startswith("ddrcheck."):
            for value in vars(module).values():
                if inspect.isfunction(getattr(value, "__wrapped__", None)):
                    getattr(value, "cache_clear", lambda: None)()
