"""`prove` and `certify`."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _native
from ._arguments import Exact, WrongType, exact, seconds, string, text, thread_count, whole

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False)
class Result:
    """What the checker has established. It is true only if the verdict is "proved"."""

    verdict: Literal["proved", "refuted", "undecided"]
    statement: str | None = None
    """What was established, in words."""
    lower: Fraction | None = None
    """With `upper`, an enclosure of the optimum or the constant."""
    upper: Fraction | None = None
    witness: dict[str, Fraction] | None = None
    """The counterexample, or the best point."""
    near: dict[str, Fraction] | None = None
    """In place of `witness`, where that solves an equation and only lies very close to this."""
    certificate: str | None = None
    claim: str | None = None
    """The claim, in the claim language."""
    details: dict[str, Any] = field(default_factory=dict)
    """The other keys of the command's JSON, such as `vacuous`, `undefined` and `undecided`."""

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        reason = self.details.get("undecided", {}).get("reason")
        said = "; ".join(part for part in (self.statement, reason) if part)
        return f"<rkz.Result {self.verdict}: {said}>"


def result_of(report: str, certificate: str | None, claim: str | None = None) -> Result:
    keys = json.loads(report)

    def end(key: str) -> Fraction | None:
        value = keys.pop(key, None)
        return None if value is None else Fraction(value)

    def point(key: str) -> dict[str, Fraction] | None:
        values = keys.pop(key, None)
        return None if values is None else {name: Fraction(it) for name, it in values.items()}

    return Result(
        verdict=keys.pop("verdict"),
        statement=keys.pop("statement", None),
        lower=end("lower"),
        upper=end("upper"),
        witness=point("witness" if "witness" in keys else "best_point"),
        near=point("near"),
        certificate=certificate,
        claim=keys.pop("claim", claim),
        details=keys,
    )


class Effort(NamedTuple):
    digits: int
    time_limit: float
    max_boxes: int | None
    threads: int


def _effort(digits: object, time_limit: object, max_boxes: object, threads: object) -> Effort:
    boxes = None if max_boxes is None else whole("max_boxes", max_boxes, 1, sys.maxsize)
    return Effort(
        whole("digits", digits), seconds(time_limit), boxes, thread_count("threads", threads)
    )


def prove(
    claim: str | os.PathLike[str] | sympy.Basic,
    ranges: Mapping[Any, Any] | None = None,
    assumptions: Iterable[sympy.Basic] | sympy.Basic = (),
    *,
    constants: Mapping[str, Exact] | None = None,
    digits: int = 12,
    time_limit: float | None = 60,
    max_boxes: int | None = None,
    threads: int | None = None,
) -> Result:
    """Prove or refute a claim, or enclose its optimum to `digits` digits.

    The claim is a text in the claim language, the path of a file that holds one, or a SymPy
    relation. For a relation, `ranges` maps symbols to `(low, high)` or to an `Interval`, and
    `assumptions` are further relations. `constants` overrides the `const` lines of a text.
    """
    effort = _effort(digits, time_limit, max_boxes, threads)
    if not isinstance(constants, Mapping | None):
        raise WrongType("constants must be a dict from names to numbers")
    settings = [
        (string("a constant's name", name), exact(name, value))
        for name, value in (constants or {}).items()
    ]
    if isinstance(claim, str | os.PathLike):
        if ranges is not None or assumptions != ():
            raise ValueError(
                "ranges and assumptions go with a SymPy relation; a text has `var` and `assume`"
            )
        source = text("claim", claim)
        return result_of(*_native.prove(source, settings, effort), source)
    if "sympy" not in sys.modules:
        raise WrongType(
            f"claim must be a string, a path or a SymPy relation, not {type(claim).__name__}"
        )
    from ._sympy import translate

    source, names = translate(claim, {} if ranges is None else ranges, assumptions)
    result = result_of(*_native.prove(source, settings, effort), source)
    witness, near = (
        point and {names[name]: value for name, value in point.items()}
        for point in (result.witness, result.near)
    )
    return replace(result, witness=witness, near=near)


def certify(
    constant: Literal["gamma", "lemma", "ratio"] = "gamma",
    *,
    alpha: Exact | None = None,
    beta: Exact | None = None,
    epsilon: Exact | None = None,
    z: int | None = None,
    digits: int = 12,
    time_limit: float | None = 60,
    max_boxes: int | None = None,
    threads: int | None = None,
) -> Result:
    """Enclose a constant of the paper or, given `epsilon`, decide if it is at most 1 - epsilon.

    `alpha` and `beta` default to the paper's. `z` is the power of the distances in "ratio".
    """
    given = {"alpha": alpha, "beta": beta, "epsilon": epsilon}
    parameters = [None if value is None else exact(name, value) for name, value in given.items()]
    effort = _effort(digits, time_limit, max_boxes, threads)
    power = None if z is None else whole("z", z)
    return result_of(*_native.certify(string("constant", constant), parameters, power, effort))
