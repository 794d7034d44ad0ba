"""Limit states written as text.

The text is checked against a small grammar here, and handed to OpenTURNS' parser as a list of single
operations on names of our own. So nothing else of that parser's language (loops, assignments, files) can be
reached, no name of the user's can clash with one of its words, and precedence is as written below.

    comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
    sum        = product {("+" | "-") product}
    product    = signed {("*" | "/") signed}
    signed     = {"+" | "-"} atom ["^" signed]
    atom       = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
"""

import math
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

import numpy as np

from frprel.common.arrays import Array
from frprel.common.errors import InputError, suggest
from frprel.reliability.backend import openturns

MAX_LENGTH = 50_000
MAX_NESTING = 100

_TRIGONOMETRY = ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
_ONE_ARGUMENT = ("abs", "sqrt", "exp", "log", "log10", *_TRIGONOMETRY)
_FUNCTIONS = ("if", "min", "max", *_ONE_ARGUMENT)
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)|(?P<sign>[<>=!]=|\*\*|\S)"
)
# Signs that arrive when a formula is pasted from a document.
_TYPOGRAPHY = {"−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "**": "^"}


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def compile_expression(text: str, names: Collection[str]) -> tuple[list[str], Callable[[Array], Array]]:
    """The variables that `text` uses, and a function of `x[k, those variables]`, NaN where undefined."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"limit_state: has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")
    translation = _Translation(text, names)
    used = [name for name in names if name in translation.inputs]
    if not used:
        raise InputError("limit_state: uses none of the variables.")
    with openturns() as ot:
        evaluation = ot.SymbolicEvaluation([translation.inputs[name] for name in used], ["g"], translation.program)
        evaluation.setCheckOutput(False)
    return used, lambda x: np.array(evaluation(ot.Sample(np.ascontiguousarray(x))))[:, 0]


class _Translation:
    """A recursive-descent parser. Each rule leaves its value in the register whose number it is given."""

    def __init__(self, text: str, names: Collection[str]) -> None:
        self._text, self._names = text, names
        self._tokens = [
            _Token(str(found.lastgroup), _TYPOGRAPHY.get(found[0], found[0]), found.start())
            for found in _TOKEN.finditer(text)
        ]
        self._tokens.append(_Token("end", "", len(text)))
        self._next = self._depth = self._registers = self._last_comparison = 0
        self._steps: list[str] = []
        self.inputs: dict[str, str] = {}
        self._comparison(0)
        if self._last_comparison == len(self._steps):
            raise InputError(
                "limit_state: is a comparison, which is never negative. Write a quantity that is"
                " negative at failure, such as 'R - S' for R < S."
            )
        self._expect("")
        registers = "".join(f"var r{number} := 0;" for number in range(self._registers))
        self.program = registers + "".join(self._steps) + "g := r0;"

    def _comparison(self, r: int) -> None:
        self._sum(r)
        if not (sign := self._take(*_COMPARISONS)):
            return
        self._sum(r + 1)
        self._set_if_defined(r, f"r{r} {sign} r{r + 1}", r, r + 1)
        if self._tokens[self._next].text in _COMPARISONS:
            self._refuse(self._tokens[self._next], "comparisons cannot be chained; write (a < x) * (x < b).")
        self._last_comparison = len(self._steps)

    def _sum(self, r: int) -> None:
        self._chain(r, self._product, "+", "-")

    def _product(self, r: int) -> None:
        self._chain(r, self._signed, "*", "/")

    def _chain(self, r: int, operand: Callable[[int], None], *signs: str) -> None:
        operand(r)
        while sign := self._take(*signs):
            operand(r + 1)
            self._set(r, f"r{r} {sign} r{r + 1}")

    def _signed(self, r: int) -> None:
        negative = False
        while sign := self._take("+", "-"):
            negative ^= sign == "-"
        self._atom(r)
        if self._take("^"):
            with self._nested():
                self._signed(r + 1)
            self._set(r, f"pow(r{r}, r{r + 1})")
        if negative:
            self._set(r, f"-r{r}")

    def _atom(self, r: int) -> None:
        token = self._tokens[self._next]
        self._next += 1
        if token.kind == "number":
            if not (float(token.text) == 0 or 1e-290 < float(token.text) < 1e290):
                self._refuse(token, "this number is too large or too small to compute with.")
            self._set(r, repr(float(token.text)))
        elif token.text == "(":
            with self._nested():
                self._comparison(r)
            self._expect(")")
        elif token.kind != "name":
            self._refuse(token, "a number, a name or '(' is expected.")
        elif self._take("("):
            with self._nested():
                self._call(token, r)
        elif token.text in self._names:
            self._set(r, self.inputs.setdefault(token.text, f"x{len(self.inputs)}"))
        elif token.text in ("pi", "π"):
            self._set(r, repr(math.pi))
        else:
            self._refuse(token, f"unknown variable '{token.text}'. {suggest(token.text, [*self._names, 'pi'])}")

    def _call(self, token: _Token, r: int) -> None:
        name = "log" if token.text == "ln" else token.text
        if name not in _FUNCTIONS:
            advice = "Is a '*' missing?" if name in self._names else suggest(name, _FUNCTIONS)
            self._refuse(token, f"unknown function '{name}'. {advice}")
        self._comparison(r)
        count = 1
        while self._take(","):
            self._comparison(r + min(count, 2) if name == "if" else r + 1)
            count += 1
            if name in ("min", "max"):
                self._set_if_defined(r, f"{name}(r{r}, r{r + 1})", r, r + 1)
        self._expect(")")
        if name in _ONE_ARGUMENT:
            if count != 1:
                self._refuse(token, f"{name} takes one argument, not {count}.")
            self._set(r, f"{name}(r{r})")
        elif name == "if":
            if count != 3:
                self._refuse(token, "write if(condition, value if true, value if false).")
            self._set_if_defined(r, f"if(r{r} != 0, r{r + 1}, r{r + 2})", r)
        elif count == 1:
            self._refuse(token, f"{name} takes two arguments or more.")

    def _set(self, r: int, value: str) -> None:
        self._registers = max(self._registers, r + 1)
        self._steps.append(f"r{r} := {value};")

    def _set_if_defined(self, r: int, value: str, *operands: int) -> None:
        """`min`, `max` and comparisons would turn NaN (not equal to itself) into a plausible number."""
        for operand in operands:
            value = f"if(r{operand} == r{operand}, {value}, r{operand})"
        self._set(r, value)

    def _take(self, *signs: str) -> str:
        text = self._tokens[self._next].text
        if text not in signs:
            return ""
        self._next += 1
        return text

    def _expect(self, text: str) -> None:
        token = self._tokens[self._next]
        if token.text == text:
            self._next += 1
        elif token.kind in ("name", "number") or token.text == "(":
            self._refuse(token, "an operator is missing; write products with '*'.")
        elif token.kind == "end":
            self._refuse(token, "a ')' is missing.")
        elif token.text == ",":
            self._refuse(token, "unexpected ','. Write decimals with a point.")
        else:
            self._refuse(token, f"unexpected '{token.text}'. The operators are + - * / ^ < <= > >= == !=.")

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_NESTING:
            self._refuse(self._tokens[self._next], f"nested more deeply than the limit of {MAX_NESTING}.")
        yield
        self._depth -= 1

    def _refuse(self, token: _Token, reason: str) -> NoReturn:
        near = " ".join(self._text[max(0, token.position - 15) : token.position + 15].split())
        raise InputError(f"limit_state, character {token.position + 1} (near '{near}'): {reason}")
