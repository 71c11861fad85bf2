"""Arguments as the native module takes them, or a ValueError that names the argument."""

import math
import os
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from pathlib import Path
from typing import TypeAlias

Exact: TypeAlias = int | Fraction | Decimal | str | float
"""A number to be taken exactly. A string is a decimal or a fraction, such as "0.1" or "3/5"."""

MAX_THREADS = 1024


class WrongType(ValueError, TypeError):
    """Bad input is a ValueError in rkz, and by Python's custom this kind is a TypeError."""


def whole(name: str, value: object, least: int = 0, most: int = 2**32 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise WrongType(f"{name} must be a whole number, not {value!r}")
    if not least <= int(value) <= most:
        raise ValueError(f"{name} is {value}; it must lie between {least} and {most}")
    return int(value)


def real(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise WrongType(f"{name} must be a number, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large") from None


def string(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise WrongType(f"{name} must be a string, not {type(value).__name__}")
    if not value.isascii():
        value.encode()  # Refuses a lone surrogate, which no Rust string can hold.
    return value


def text(name: str, value: object) -> str:
    """A string itself, or the contents of the file at a path object."""
    if isinstance(value, os.PathLike):
        return Path(value).read_text(encoding="utf-8-sig")
    return string(name, value).removeprefix("\ufeff")


def seconds(limit: object) -> float:
    return math.inf if limit is None else real("time_limit", limit)


def thread_count(name: str, value: object) -> int:
    """0 stands for all cores, as None and -1 do for the caller."""
    return 0 if value is None or value == -1 else whole(name, value, 1, MAX_THREADS)


def exact(name: str, value: object) -> str:
    """The number as the claim language writes it. A float must be exactly what it prints as."""
    if isinstance(value, str | Decimal):
        return str(value)
    if isinstance(value, Rational) and not isinstance(value, bool):
        return f"{value.numerator}/{value.denominator}"
    number = real(name, value)
    if not math.isfinite(number):
        raise ValueError(f"{name} is {number}; it must be finite")
    shown = str(value)
    if value != number or Fraction(shown) != Fraction(number):
        raise ValueError(
            f"{name} is the float {shown}, which is not exactly that decimal; "
            f'write "{shown}", or a Fraction of the value that is meant'
        )
    return str(Fraction(number))
