"""`fuzz`."""

import json
import traceback
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

from . import _native
from ._arguments import WrongType, real, string, whole


class Violation(AssertionError):
    """A solver broke its contract on `instance`, which has been shrunk."""

    def __init__(self, invariant: str, reason: str, instance: dict[str, Any], case: int) -> None:
        super().__init__(invariant, reason, instance, case)
        self.invariant, self.reason, self.instance, self.case = invariant, reason, instance, case

    def __str__(self) -> str:
        return (
            f"{self.invariant}: {self.reason}\n"
            f"The instance, shrunk from case {self.case}:\n{json.dumps(self.instance)}"
        )


class Terms(NamedTuple):
    cases: int
    seed: int
    ratio: str
    tolerance: float
    max_points: int | None
    exponents: list[int]
    groups: str
    weighted: bool
    medoids: bool


def fuzz(
    solver: Callable[[dict[str, Any]], Any],
    cases: int = 1000,
    ratio: float | str = 1,
    *,
    seed: int = 0,
    tolerance: float = 1e-6,
    max_points: int | None = None,
    z: int | Iterable[int] = (1, 2, 3),
    groups: Literal["any", "one", "singletons"] = "any",
    weighted: bool = True,
    medoids: bool = False,
) -> None:
    """Test a clustering solver on random instances. Raises `Violation` on the first that fails.

    `solver` gets a dict with `k`, `z`, `metric`, `points`, `facilities` and `groups`. It returns
    the centres' positions among the facilities, or a dict with `centers` and, if it has them,
    `cost` and `lower_bound`. Its cost may be `ratio` times the optimum: 1.5, "3^z" or infinity.
    """
    __tracebackhide__ = True
    if not callable(solver):
        raise WrongType(f"solver must be a function, not {type(solver).__name__}")
    terms = Terms(
        cases=whole("cases", cases, 1),
        seed=whole("seed", seed, 0, 2**64 - 1),
        ratio=ratio if isinstance(ratio, str) else repr(real("ratio", ratio)),
        tolerance=real("tolerance", tolerance),
        max_points=None if max_points is None else whole("max_points", max_points),
        exponents=[whole("z", it) for it in (z if isinstance(z, Iterable) else [z])],
        groups=string("groups", groups),
        weighted=bool(weighted),
        medoids=bool(medoids),
    )
    errors: dict[str, BaseException] = {}

    def call(instance: str) -> tuple[bool, str]:
        try:
            return True, _answer(solver(json.loads(instance)))
        except (Exception, SystemExit) as error:
            # The first frame is this function's.
            frames = error.__traceback__ and error.__traceback__.tb_next
            lines = "".join(traceback.format_exception(type(error), error, frames)).rstrip()
            reason = f"the solver raised an exception\n{lines}".encode(errors="replace").decode()
            errors[reason] = error
            return False, reason

    if found := _native.first_violation(call, terms):
        violation = Violation(**json.loads(found))
        raise violation from errors.get(violation.reason)


def _answer(answer: Any) -> str:
    """The JSON that a program would print. The native module judges it."""

    def plain(value: Any) -> Any:
        if hasattr(value, "tolist"):
            return value.tolist()
        if isinstance(value, Iterable):
            return list(value)
        return float(value) if hasattr(value, "__float__") else repr(value)

    given = answer if isinstance(answer, Mapping) else {"centers": answer}
    keys = ("centers", "cost", "lower_bound", "optimal")
    return json.dumps({key: given[key] for key in keys if key in given}, default=plain)
