"""Users' formulas in x and y, parsed against a list of names and never evaluated as Python.

SymPy simplifies as it builds, at a cost that nothing bounds: 12^0.723456789 or exp(1e9*log(2))
would fill the memory. So it sees only rational functions here. Any other term stands behind a
placeholder, and is put back unevaluated at the end.
"""

import math
import re
import sys
from collections.abc import Callable
from functools import cmp_to_key
from typing import NoReturn

import sympy

from ddrcheck.geometry.numbers import exact
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.limits import MAX_DEPTH, MAX_DIGITS, MAX_FORMULA_LENGTH

MAX_EXPONENT = 1000

X, Y = sympy.Symbol("x"), sympy.Symbol("y")

_UNARY = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log sign"
# name: (the function, its number of arguments)
FUNCTIONS: dict[str, tuple[Callable[..., sympy.Expr], int]] = {
    **{name: (getattr(sympy, name), 1) for name in _UNARY.split()},
    "ln": (sympy.log, 1),
    "sqrt": (sympy.sqrt, 1),
    "abs": (sympy.Abs, 1),
    "atan2": (sympy.atan2, 2),
    "min": (sympy.Min, 2),
    "max": (sympy.Max, 2),
}
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[^\W\d]\w*|\*\*|\S")
_SPELLINGS = {"**": "^", "−": "-", "×": "*", "·": "*", "π": "pi", "E": "e", "Abs": "abs"}
_TOO_LONG = 10**MAX_DIGITS
_CANONICAL = cmp_to_key(sympy.Basic.compare)


def parse_expression(text: str) -> sympy.Expr:
    """The formula in `Symbol("x")` and `Symbol("y")`. Decimals are exact; `^` is a power."""
    with located(f"expression {quoted(text)}"):
        if len(text) > MAX_FORMULA_LENGTH:
            raise InputError(
                f"{len(text)} characters are more than the limit of {MAX_FORMULA_LENGTH}"
            )
        return _Parser(text).whole()


def constant_value(given: str | sympy.Expr) -> sympy.Expr:
    """A formula without x and y, exactly if it is rational, and otherwise to 30 digits."""
    value = parse_expression(given) if isinstance(given, str) else given
    if value.free_symbols:
        raise InputError(f"{quoted(str(given))} is not a constant")
    return value if value.is_Number else value.evalf(30)


class _Parser:
    """Recursive descent with Python's precedence: one method for each rule of the grammar."""

    def __init__(self, text: str) -> None:
        found = [(match[0], match.start()) for match in _TOKEN.finditer(text)]
        self.tokens = [_SPELLINGS.get(token, token) for token, _ in found] + [""]
        self.columns = [start + 1 for _, start in found] + [len(text) + 1]
        self.position = 0
        self.depth = 0
        self.placeholders: dict[sympy.Expr, sympy.Dummy] = {}
        self.terms: dict[sympy.Dummy, sympy.Expr] = {}
        self.constants: dict[sympy.Expr, sympy.Float] = {}

    def whole(self) -> sympy.Expr:
        result = self.sum()
        self.expect("")
        return self.revealed(result)

    def sum(self) -> sympy.Expr:
        terms = [self.product()]
        while sign := self.accept("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return self.bounded(sympy.Add(*terms))

    def product(self) -> sympy.Expr:
        result = self.signed()
        while operator := self.accept("*", "/"):
            factor = self.signed()
            if operator == "/":
                factor = self.raised(factor, sympy.S.NegativeOne)
            result = self.bounded(result * factor)
        return result

    def signed(self) -> sympy.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(f"the nesting is deeper than the limit of {MAX_DEPTH}")
        if sign := self.accept("+", "-"):
            result = self.signed() if sign == "+" else -self.signed()
        else:
            result = self.atom()
            if self.accept("^"):
                result = self.raised(result, self.signed())
        self.depth -= 1
        return result

    def atom(self) -> sympy.Expr:
        token = self.tokens[self.position]
        if self.accept("("):
            inner = self.sum()
            self.expect(")")
            return inner
        if self.accept(*FUNCTIONS):
            return self.call(token)
        if self.accept("x", "y"):
            return X if token == "x" else Y
        if self.accept("pi", "e"):
            constant = sympy.pi if token == "pi" else sympy.E
            return self.hidden(constant, constant.evalf())
        if re.match(r"\.?[0-9]", token):
            self.position += 1
            return sympy.Rational(*exact(token).as_integer_ratio())
        if token[:1].isalpha():
            known = ", ".join(["x", "y", "pi", "e", *sorted(FUNCTIONS)])
            self.unexpected(f"one of the names {known}")
        return self.unexpected("a number, a name or '('")

    def call(self, name: str) -> sympy.Expr:
        function, count = FUNCTIONS[name]
        self.expect("(")
        arguments = [self.sum()]
        while self.accept(","):
            arguments.append(self.sum())
        self.expect(")")
        if len(arguments) != count:
            self.refuse(f"{name} takes {count} argument{'s' * (count > 1)}, not {len(arguments)}")
        return self.applied(name, function, *arguments)

    def raised(self, base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
        if (size := self.value(exponent)) is not None:
            self.check_exponent(size)
            if size < 0 and (divisor := self.value(base)) is not None and divisor.is_zero:
                self.refuse("division by zero")
        if self.terms.get(base) is sympy.E:
            return self.applied("the power", sympy.exp, exponent)
        if not exponent.is_Integer:
            return self.applied("the power", sympy.Pow, base, exponent)
        coefficient = base.as_coeff_Mul()[0]
        # Checked before the power is taken, since taking it is what costs.
        if math.log10(max(abs(coefficient.p), coefficient.q)) * abs(exponent.p) > MAX_DIGITS:
            self.too_many_digits()
        return self.bounded(base**exponent)

    def applied(
        self, name: str, function: Callable[..., sympy.Expr], *arguments: sympy.Expr
    ) -> sympy.Expr:
        """function(*arguments), which must be a real double if it is a constant."""
        values = [self.value(argument) for argument in arguments]
        value = None
        if None not in values:
            if all(abs(given) < sys.float_info.max for given in values if given is not None):
                value = function(*values).evalf()
            if value is None or not (value.is_Number and math.isfinite(value)):
                self.refuse(f"{name} has no finite real value")
            value = sympy.Float(float(value))
        return self.hidden(function(*map(self.revealed, arguments), evaluate=False), value)

    def hidden(self, term: sympy.Expr, value: sympy.Float | None) -> sympy.Dummy:
        placeholder = self.placeholders.setdefault(term, sympy.Dummy())
        self.terms[placeholder] = term
        if value is not None:
            self.constants[placeholder] = value
        return placeholder

    def revealed(self, expression: sympy.Expr) -> sympy.Expr:
        """The expression with its terms put back, in the order that SymPy would give them."""
        if not expression.args:
            return self.terms.get(expression, expression)
        arguments = [self.revealed(argument) for argument in expression.args]
        if not expression.is_Pow:
            arguments.sort(key=_CANONICAL)
        return expression.func(*arguments, evaluate=False)

    def value(self, expression: sympy.Expr) -> sympy.Expr | None:
        """The approximate value of a constant; None for what depends on x or y."""
        if not expression.free_symbols <= self.constants.keys():
            return None
        value = expression.xreplace(self.constants).evalf()
        if not value.is_finite:
            self.refuse("division by zero")
        return value

    def bounded(self, expression: sympy.Expr) -> sympy.Expr:
        for part in sympy.preorder_traversal(expression):
            if part.is_Pow:
                self.check_exponent(part.exp)
            elif part.is_Rational and max(abs(part.p), part.q) >= _TOO_LONG:
                self.too_many_digits()
        return expression

    def check_exponent(self, exponent: sympy.Expr) -> None:
        if abs(float(exponent)) > MAX_EXPONENT:
            self.refuse(f"an exponent is above the limit of {MAX_EXPONENT}")

    def accept(self, *tokens: str) -> str | None:
        token = self.tokens[self.position]
        if token not in tokens:
            return None
        self.position += 1
        return token

    def expect(self, token: str) -> None:
        if self.accept(token) is None:
            after = {"": "an operator (write 2*x, not 2x)", ")": "an operator or ')'"}
            self.unexpected(after.get(token, repr(token)))

    def unexpected(self, expectation: str) -> NoReturn:
        token = self.tokens[self.position]
        found = quoted(token) if token else "the end"
        column = self.columns[self.position]
        raise InputError(f"column {column}: found {found}, expected {expectation}")

    def too_many_digits(self) -> NoReturn:
        self.refuse(f"a number needs more than the limit of {MAX_DIGITS} digits")

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"column {self.columns[self.position - 1]}: {cause}")
