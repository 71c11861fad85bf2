"""Writes a SymPy relation in the claim language. Whatever has no exact counterpart is refused."""

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from ._arguments import WrongType, exact

FUNCTIONS = {
    **{getattr(sympy, name): name for name in ["exp", "log", "sin", "cos", "tan", "erf"]},
    **{getattr(sympy, name): name for name in ["asin", "acos", "atan", "atan2"]},
    **{getattr(sympy, name): name for name in ["sinh", "cosh", "tanh"]},
    **{getattr(sympy, name): name.lower() for name in ["Abs", "Min", "Max"]},
}
RESERVED = {
    *FUNCTIONS.values(),
    *["const", "var", "let", "in", "assume", "show", "maximize", "minimize"],
    *["and", "or", "not", "if", "pi", "e", "inf", "sqrt", "norm"],
}
# What SymPy may know of a symbol that is any real number of some signs.
SIGNS = [
    ("positive", "> 0"),
    ("negative", "< 0"),
    ("nonnegative", ">= 0"),
    ("nonpositive", "<= 0"),
    ("nonzero", "!= 0"),
]


def translate(goal: Any, ranges: Any, assumptions: Any) -> tuple[str, dict[str, str]]:
    """The claim, and the symbol's name for each of its variables."""
    if not isinstance(ranges, Mapping):
        raise WrongType("ranges must be a dict from symbols to (low, high) or to an Interval")
    conditions = list(assumptions) if isinstance(assumptions, Iterable) else [assumptions]
    # SymPy itself finds that x > 0 holds of a positive x.
    conditions = [it for it in conditions if it is not sympy.true]
    for relation in [goal, *conditions]:
        _ensure_relation(relation)
    symbols = set[Any]().union(*(it.free_symbols for it in [goal, *conditions]))
    symbols |= {key for key in ranges if isinstance(key, sympy.Symbol)}
    writer = _Writer(sorted(symbols, key=str))
    given = {str(key): value for key, value in ranges.items()}
    if unknown := given.keys() - {str(symbol) for symbol in symbols}:
        raise ValueError(f"ranges names {min(unknown)}, which is no symbol of the claim")
    declared = [writer.declaration(symbol, given.get(str(symbol))) for symbol in writer.names]
    lines = [first for first, *_ in declared] + [line for _, *rest in declared for line in rest]
    lines += [
        f"assume {writer.condition(part)}" for it in conditions for part in sympy.And.make_args(it)
    ]
    lines.append(f"show {writer.condition(goal)}")
    return "\n".join(lines) + "\n", {name: str(symbol) for symbol, name in writer.names.items()}


def _ensure_relation(relation: Any) -> None:
    if isinstance(relation, bool | sympy.logic.boolalg.BooleanAtom):
        raise ValueError(
            f"a relation has already been evaluated to {relation}, which leaves nothing to check; "
            "write Eq(a, b) for a == b, or Le(a, b, evaluate=False)"
        )
    if not isinstance(relation, sympy.Rel | sympy.And | sympy.Or | sympy.Not):
        raise WrongType(f"expected a text or a SymPy relation such as x**2 <= x, not {relation!r}")


class _Writer:
    def __init__(self, symbols: list[Any]) -> None:
        taken = [str(symbol) for symbol in symbols]
        self.names: dict[Any, str] = {}
        for symbol, name in zip(symbols, list(taken), strict=True):
            if taken.count(name) > 1:
                raise ValueError(f"two different symbols are called {name}")
            if name in RESERVED or not re.fullmatch(r"[A-Za-zα-ορ-ω][A-Za-z0-9_]*", name):
                name = "v_" + re.sub(r"[^A-Za-z0-9]", "", name)
                while name in taken:
                    name += "_"
                taken.append(name)
            self.names[symbol] = name

    def declaration(self, symbol: Any, given: Any) -> list[str]:
        """The `var` line, then what the open ends and the symbol's own assumptions say."""
        narrower = ["rational", "irrational", "algebraic", "transcendental", "zero", "infinite"]
        is_real = symbol.is_real is not False and symbol.is_commutative
        if (
            not is_real
            or symbol.is_integer is not None
            or any(symbol.assumptions0.get(it) for it in narrower)
        ):
            raise ValueError(f"{symbol} must be a symbol for any real number, or any of one sign")
        name = self.names[symbol]
        signs = [
            f"assume {name} {test}"
            for fact, test in SIGNS
            if getattr(symbol, f"is_extended_{fact}")
        ][:1]
        if given is None:
            low = 0 if symbol.is_extended_nonnegative else -math.inf
            given = (low, 0 if symbol.is_extended_nonpositive else math.inf)
        if isinstance(given, sympy.Interval):
            ends, are_open = (given.start, given.end), (given.left_open, given.right_open)
        elif isinstance(given, tuple | list) and len(given) == 2:
            ends, are_open = (given[0], given[1]), (False, False)
        else:
            raise WrongType(
                f"the range of {symbol} must be (low, high) or an Interval, not {given!r}"
            )
        low_text, high_text = (self._end(symbol, end) for end in ends)
        strict = [
            f"assume {name} {relation} {end}"
            for relation, end, is_open in zip("><", (low_text, high_text), are_open, strict=True)
            if is_open and end not in ("inf", "-inf")
        ]
        return [f"var {name} in [{low_text}, {high_text}]", *dict.fromkeys(strict + signs)]

    def _end(self, symbol: Any, end: Any) -> str:
        if end in (math.inf, -math.inf):
            return "inf" if end > 0 else "-inf"
        if not isinstance(end, sympy.Basic):
            return self.expression(
                sympy.Rational(Fraction(exact(f"an end of {symbol}'s range", end)))
            )
        if end.free_symbols:
            raise ValueError(f"the range of {symbol} depends on a symbol; make that an assumption")
        return self.expression(end)

    def condition(self, it: Any) -> str:
        if isinstance(it, sympy.Rel):
            return f"{self.expression(it.lhs)} {it.rel_op} {self.expression(it.rhs)}"
        if isinstance(it, sympy.Not):
            return f"not ({self.condition(it.args[0])})"
        if isinstance(it, sympy.And | sympy.Or):
            word = " and " if isinstance(it, sympy.And) else " or "
            return word.join(f"({self.condition(part)})" for part in it.args)
        raise ValueError(f"the condition {it} has no counterpart in a claim")

    def expression(self, it: Any) -> str:
        if it in self.names:
            return self.names[it]
        if it.is_Rational:
            return str(it)
        if it.is_Float:
            return str(_unrounded(it))
        if it in (sympy.pi, sympy.E):
            return "pi" if it is sympy.pi else "e"
        if it.is_Add:
            return " + ".join(self.expression(term) for term in it.args).replace("+ -", "- ")
        if it.is_Mul:
            sign, factors = (
                ("-", it.args[1:]) if it.args[0] is sympy.S.NegativeOne else ("", it.args)
            )
            return sign + "*".join(self._operand(factor) for factor in factors)
        if it.is_Pow:
            return self._power(*it.args)
        if isinstance(it, sympy.Piecewise) and it.args[-1].cond is sympy.true:
            *pieces, (otherwise, _) = it.args
            opened = [
                f"if({self.condition(test)}, {self.expression(value)}, " for value, test in pieces
            ]
            return "".join(opened) + self.expression(otherwise) + ")" * len(pieces)
        if it.func in FUNCTIONS:
            return f"{FUNCTIONS[it.func]}({', '.join(map(self.expression, it.args))})"
        raise ValueError(f"{it} has no counterpart in a claim")

    def _power(self, base: Any, exponent: Any) -> str:
        if exponent.is_Rational and exponent.q == 2:
            root = f"sqrt({self.expression(base)})"
            return root if exponent.p == 1 else f"{root}^({exponent.p})"
        return f"{self._operand(base, is_base=True)}^{self._operand(exponent, is_base=True)}"

    def _operand(self, it: Any, is_base: bool = False) -> str:
        written = self.expression(it)
        is_bare = (
            re.fullmatch(r"\w+", written) or it.func in FUNCTIONS or (it.is_Pow and not is_base)
        )
        return written if is_bare else f"({written})"


def _unrounded(number: Any) -> Any:
    """A Float's value, if that is exactly the decimal that it prints as."""
    value, shown = sympy.Rational(number), str(number)
    if value != sympy.Rational(shown):
        shown = sympy.sstr(number, full_prec=False)
        raise ValueError(
            f'the float {shown} is not exactly that decimal; write Rational("{shown}"), '
            "or a Rational of the value that is meant"
        )
    return value
