"""Faults planted from outside: source is edited in memory for the length of a test."""

import inspect
import sys
import textwrap
from contextlib import contextmanager
from functools import cached_property
from importlib.machinery import PathFinder, SourceFileLoader
from types import CodeType
from typing import ClassVar
from unittest import mock

import ddrcheck.complexes

_DEFINITIONS = "ddrcheck.complexes."


@contextmanager
def planted(target, old, new):
    """Replace `old`, which must occur once, by `new`, for every caller.

    The target is a function, or the name of a module of definitions, such as "plates.spaces".
    """
    edit = _edited_definition if isinstance(target, str) else _edited_function
    with edit(target, old, new):
        _clear_caches()
        try:
            yield
        finally:
            _clear_caches()


def _replaced(source, old, new, where):
    assert source.count(old) == 1, f"{old!r} occurs {source.count(old)} times in {where}"
    return source.replace(old, new)


@contextmanager
def _edited_function(function, old, new):
    function = inspect.unwrap(function.func if isinstance(function, cached_property) else function)
    source = textwrap.dedent(_replaced(inspect.getsource(function), old, new, function))
    constants = compile(
        f"from __future__ import annotations\n{source}", "<planted>", "exec"
    ).co_consts
    original = function.__code__
    function.__code__ = next(
        c for c in constants if isinstance(c, CodeType) and c.co_name == original.co_name
    )
    try:
        yield
    finally:
        function.__code__ = original


class _Editor(SourceFileLoader):
    """Imports the definitions with their edits, which may use any name of the language."""

    edits: ClassVar[list] = []

    @classmethod
    def find_spec(cls, name, path, target=None):
        if name.startswith(_DEFINITIONS) and (spec := PathFinder.find_spec(name, path)):
            spec.loader = cls(name, spec.origin)
            return spec
        return None

    def get_code(self, name):
        source = self.get_source(name)
        for module, old, new in self.edits:
            if name == _DEFINITIONS + module:
                names = "from functools import reduce; from ddrcheck.define import *; from ddrcheck"
                source = _replaced(source, old, new, name).replace("from ddrcheck", names, 1)
        return compile(source, self.path, "exec")


@contextmanager
def _edited_definition(module, old, new):
    _Editor.edits.append((module, old, new))
    package = vars(ddrcheck.complexes)
    with (
        mock.patch.dict(package),
        mock.patch.object(sys, "meta_path", [_Editor, *sys.meta_path]),
    ):
        before = _taken_out()
        try:
            for name in ddrcheck.complexes.REGISTRY:
                package.pop(name, None)
            __import__(_DEFINITIONS + module)
            yield
        finally:
            _Editor.edits.pop()
            _taken_out()
            sys.modules.update(before)


def _taken_out():
    return {name: sys.modules.pop(name) for name in [*sys.modules] if name.startswith(_DEFINITIONS)}


def _clear_caches():
    for name, module in list(sys.modules.items()):
        if name.startswith("ddrcheck."):
            for value in vars(module).values():
                if inspect.isfunction(getattr(value, "__wrapped__", None)):
                    getattr(value, "cache_clear", lambda: None)()
