import json
import math
import pickle

import numpy as np
import pytest
import rkz


def first(instance):
    return np.arange(instance["k"])


def test_the_estimator_is_an_exact_solver():
    def solver(instance):
        (group,) = instance["groups"]
        model = rkz.RobustKMedoids(instance["k"], z=instance["z"])
        weights = np.array(group["weights"])
        if not weights.any():
            return first(instance)
        model.fit(instance["points"], sample_weight=weights, candidates=instance["facilities"])
        return {
            "centers": model.medoid_indices_,
            "cost": model.cost_,
            "lower_bound": model.lower_bound_,
        }

    rkz.fuzz(solver, cases=60, groups="one")


def test_a_violation_shows_its_shrunk_instance():
    rkz.fuzz(first, cases=100, ratio=math.inf)
    with pytest.raises(AssertionError) as caught:
        rkz.fuzz(first, ratio="3^z")
    violation = caught.value
    assert violation.invariant == "ratio" and len(violation.instance["points"]) <= 2
    assert json.dumps(violation.instance) in str(violation)
    assert pickle.loads(pickle.dumps(violation)).instance == violation.instance


def test_an_exception_is_a_violation_with_its_traceback():
    def fragile(instance):
        return [0 * (1 // (instance["k"] - 2)) + at for at in range(instance["k"])]

    with pytest.raises(rkz.Violation, match=r"(?s)in fragile.*ZeroDivisionError") as caught:
        rkz.fuzz(fragile, ratio=math.inf)
    assert caught.value.instance["k"] == 2
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    ("answer", "invariant"),
    [
        (lambda k: None, "output"),
        (lambda k: object(), "output"),
        (lambda k: [-1] * k, "centers"),
        (lambda k: [0.5] * k, "centers"),
        (lambda k: range(k + 1), "centers"),
        (lambda k: {"centers": set(range(k)), "cost": 1e9}, "cost"),
        (lambda k: {"centers": range(k), "cost": math.nan}, "output"),
    ],
)
def test_a_bad_answer_is_a_violation(answer, invariant):
    with pytest.raises(rkz.Violation) as caught:
        rkz.fuzz(lambda instance: answer(instance["k"]), ratio=math.inf)
    assert caught.value.invariant == invariant


def test_an_interrupt_is_no_violation():
    def interrupted(instance):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        rkz.fuzz(interrupted)


@pytest.mark.parametrize("terms", [{"ratio": 0.5}, {"cases": 0}, {"z": 0}, {"groups": "many"}])
def test_bad_terms_are_refused(terms):
    with pytest.raises(ValueError, match=next(iter(terms))):
        rkz.fuzz(first, **terms)
