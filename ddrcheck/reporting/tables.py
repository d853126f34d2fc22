"""A table of text, and its form in the terminal, Markdown, CSV and LaTeX.

Cells may come from users' files, so each format escapes what it would otherwise interpret.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

Entry = str | int


@dataclass(frozen=True)
class Table:
    """A column in which every entry is an int is set flush right."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    title: str = ""

    @property
    def numeric(self) -> list[bool]:
        columns = range(len(self.headers))
        return [all(isinstance(row[j], int) for row in self.rows) for j in columns]


def printable(entry: Entry) -> str:
    """Text on one line, with control characters, and those that XML forbids, spelt out."""
    if str(entry).isprintable():
        return str(entry)
    hidden = ("Cc", "Cf", "Cn", "Cs", "Zl", "Zp")
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in hidden else c for c in str(entry))


def as_terminal(table: Table) -> str:
    """Aligned columns. Nothing is cropped or wrapped, so the output can be searched."""
    from rich.cells import cell_len

    lines = [list(map(printable, row)) for row in (table.headers, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])

    def padded(text: str, width: int, right: bool) -> str:
        padding = " " * (width - cell_len(text))
        return padding + text if right else text + padding

    numeric = table.numeric
    body = ["  ".join(map(padded, line, widths, numeric)).rstrip() for line in lines]
    return "\n".join([table.title, *body] if table.title else body)


def as_markdown(table: Table) -> str:
    def line(row: Sequence[Entry]) -> str:
        return "| " + " | ".join(_MARKDOWN.sub(r"\\\g<0>", printable(e)) for e in row) + " |"

    rule = "|" + "|".join("--:" if right else "---" for right in table.numeric) + "|"
    title = [f"## {table.title}", ""] if table.title else []
    return "\n".join([*title, line(table.headers), rule, *map(line, table.rows)]) + "\n"


def as_csv(table: Table) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    for row in (table.headers, *table.rows):
        writer.writerow(e if isinstance(e, int) else _FORMULA.sub("'", printable(e)) for e in row)
    return output.getvalue()


def as_latex(table: Table) -> str:
    """A booktabs tabular, in ASCII."""

    def line(row: Sequence[Entry]) -> str:
        # The braces keep a leading [ or * from being read as an argument of \\.
        text = " & ".join("".join(map(_latex, printable(entry))) for entry in row)
        return ("{}" if text.lstrip()[:1] in "[*(" else "") + text + r" \\"

    columns = "".join("r" if right else "l" for right in table.numeric)
    head = [f"% {table.title}", rf"\begin{{tabular}}{{{columns}}}", r"\toprule"]
    body = [line(table.headers), r"\midrule", *map(line, table.rows)]
    return "\n".join([*head, *body, r"\bottomrule", r"\end{tabular}"]) + "\n"


# An underscore between letters is not emphasis; : and @ could start a link.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$!@]|(?<![^\W_])_|_(?![^\W_])|:(?=/)|(?<=www)\.")
_FORMULA = re.compile(r"^(?=\s*[=+@-])")
_LATEX = {
    **{c: "\\" + c for c in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "Σ": r"$\Sigma$",
    "χ": r"$\chi$",
    "ß": r"\ss{}",
    "−": "$-$",
}
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0308": '"',
    "\u0327": "c",
}


def _latex(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"U+{ord(character):04X}"
