"""The text of `--command` or `--serve`: its words, and the values of its placeholders."""

import re
import shlex
import sys
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from itertools import takewhile
from pathlib import PureWindowsPath

from ddrcheck.runtime.errors import InputError

_NAMES = ("request", "mesh", "cell", "degree", "snapshot")
_PLACEHOLDER = rf"\{{({'|'.join(_NAMES)})\}}"
_SHELLS = ("sh", "ash", "bash", "dash", "ksh", "zsh")


def command_words(command: str) -> list[str]:
    """Of a program that runs once for each case."""
    words = _split(command)
    # Other braces may belong to the program, as in MATLAB or awk.
    for name in re.findall(r"\{(\w+)\}", command):
        if name not in _NAMES and (close := get_close_matches(name.lower(), _NAMES, 1, 0.8)):
            raise InputError(f"unknown {{{name}}}; did you mean {{{close[0]}}}?")
    if "{snapshot}" not in command:
        raise InputError("it must contain {snapshot}, the file to be written")
    if "{request}" not in command and "{mesh}" not in command:
        raise InputError("it must contain {request} or {mesh}, the polygon")
    return words


def serving_words(command: str) -> list[str]:
    """Of a program that serves many cases."""
    if match := re.search(_PLACEHOLDER, command):
        raise InputError(f"there is no {match[0]}: the program reads each case's folder as a line")
    if not (words := _split(command)):
        raise InputError("name a program")
    return words


def _split(command: str) -> list[str]:
    """As a shell would, but on Windows a backslash belongs to a path."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if sys.platform == "win32":
        lexer.escape = ""
    try:
        words = list(lexer)
    except ValueError as error:
        raise InputError(str(error).lower()) from None
    if ">" in words:
        raise InputError("there is no shell; to redirect, use sh -c '… > {snapshot}'")
    return words


def filled(words: Sequence[str], values: Mapping[str, str]) -> list[str]:
    """The words with their placeholders replaced. In a shell's script a path stays one word."""
    script = _script_index(words)
    return [
        _filled_script(word, values)
        if index == script
        else re.sub(_PLACEHOLDER, lambda match: values[match[1]], word)
        for index, word in enumerate(words)
    ]


def _script_index(words: Sequence[str]) -> int | None:
    """Where SCRIPT is in `… sh [options] -c SCRIPT …`."""
    for start, word in enumerate(words, 1):
        if PureWindowsPath(word).name.removesuffix(".exe") in _SHELLS:
            options = list(takewhile(re.compile(r"[-+][\w-]*|pipefail").fullmatch, words[start:]))
            if any(re.fullmatch(r"-[a-zA-Z]*c[a-zA-Z]*", option) for option in options):
                return start + len(options)
    return None


def _filled_script(script: str, values: Mapping[str, str]) -> str:
    """Each value is escaped for the quotes, if any, in which its placeholder stands."""
    quote = ""

    def replaced(match: re.Match[str]) -> str:
        nonlocal quote
        if name := match[1]:
            if quote == '"':
                return re.sub(r'[\\"$`]', r"\\\g<0>", values[name])
            return values[name].replace("'", r"'\''") if quote else shlex.quote(values[name])
        mark = match[0][-1] if quote == "'" else match[0]
        if mark in ("'", '"') and quote in ("", mark):
            quote = "" if quote else mark
        return match[0]

    return re.sub(rf"""{_PLACEHOLDER}|\\[\\'"]|['"]""", replaced, script)
