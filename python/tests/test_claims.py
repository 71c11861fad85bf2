import pickle
from decimal import Decimal
from fractions import Fraction

import pytest
import rkz
import sympy
from sympy import Abs, Eq, Interval, Max, Rational, sqrt

PEAK = "var x in [0, 2]\nmaximize sqrt(x) - x"
BELOW = "const c = 1\nvar x in [0, 2]\nshow sqrt(x) - x <= c"
x, y = sympy.symbols("x y")


def test_an_optimum_is_enclosed_by_fractions():
    result = rkz.prove(PEAK, digits=20)
    assert result.verdict == "proved"
    assert result.lower <= Fraction(1, 4) <= result.upper <= result.lower + Fraction(1, 10**20)
    assert abs(result.witness["x"] - Fraction(1, 4)) < 1e-9
    checked = rkz.check(result.certificate)
    assert (checked.lower, checked.upper) == (result.lower, result.upper)
    assert "maximize sqrt(x) - x" in checked.claim
    assert pickle.loads(pickle.dumps(result)) == result
    assert "supremum" in repr(result) and len(repr(result)) < 200


def test_only_a_proof_is_true(tmp_path):
    path = tmp_path / "below.claim"
    path.write_text(BELOW)
    assert rkz.prove(path)
    refuted = rkz.prove(BELOW, constants={"c": "0.2"})
    assert not refuted and refuted.verdict == "refuted"
    assert refuted.witness["x"] > (refuted.witness["x"] + Fraction(1, 5)) ** 2
    assert rkz.check(refuted.certificate).verdict == "refuted"
    undecided = rkz.certify(time_limit=0)
    assert not undecided and undecided.verdict == "undecided" and "time" in repr(undecided)


def test_a_constant_of_the_paper():
    gamma = rkz.certify("gamma", alpha="3/5", beta=Fraction(1, 20), digits=6)
    assert Fraction(99, 100) < gamma.lower <= gamma.upper < Fraction("0.9978")
    assert rkz.check(gamma.certificate).upper == gamma.upper
    assert rkz.certify(epsilon=Decimal("0.1"), digits=3).verdict == "refuted"
    assert rkz.certify("ratio", digits=3).lower > 2.8


def test_a_forged_certificate_is_rejected():
    forged = rkz.prove(BELOW, constants={"c": "0.26"}).certificate.replace("sqrt(x)", "2*sqrt(x)")
    for text in (forged, "", "rkz proof 99\n"):
        with pytest.raises(rkz.InvalidCertificate) as caught:
            rkz.check(text)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rkz.prove("var x in [0, 1]\nshow x <= q"), "claim:2:11"),
        (lambda: rkz.prove(3), "relation"),
        (lambda: rkz.prove("show 1 < 2\ud800"), "surrogate"),
        (lambda: rkz.prove(PEAK, digits=0), "digits"),
        (lambda: rkz.prove(PEAK, digits=-1), "digits"),
        (lambda: rkz.prove(PEAK, time_limit=float("nan")), "time_limit"),
        (lambda: rkz.prove(PEAK, threads=0), "threads"),
        (lambda: rkz.prove(PEAK, {x: (0, 1)}), "SymPy"),
        (lambda: rkz.prove(BELOW, constants={"c": 0.3}), 'write "0.3"'),
        (lambda: rkz.prove(BELOW, constants={"d": 1}), "`d`"),
        (lambda: rkz.certify(alpha=0.6), 'write "0.6"'),
        (lambda: rkz.certify(alpha=2), "between 0 and 1"),
        (lambda: rkz.certify(alpha="1/0"), "alpha"),
        (lambda: rkz.certify("delta"), "gamma, lemma and ratio"),
        (lambda: rkz.certify("ratio", beta="1/2"), "do not apply"),
        (lambda: rkz.check(None), "certificate must be"),
        (lambda: rkz.prove(x <= 0.1, {x: (0, 1)}), r'Rational\("0.1"\)'),
        (lambda: rkz.prove(x <= 1, {x: (0, 0.1)}), 'write "0.1"'),
        (lambda: rkz.prove(x <= 1, {x: Interval(0, 0.1)}), "0.1"),
        (lambda: rkz.prove(x <= 1, {"q": (0, 1)}), "no symbol"),
        (lambda: rkz.prove(x <= 1, {x: (0, y)}), "assumption"),
        (lambda: rkz.prove(x == 1), "Eq"),
        (lambda: rkz.prove(x + 1), "relation"),
        (lambda: rkz.prove(sympy.floor(x) <= x, {x: (0, 1)}), "floor"),
        (lambda: rkz.prove(sympy.Symbol("n", integer=True) <= 1), "any real number"),
        (lambda: rkz.prove(sympy.Symbol("x", real=True) <= x), "two different symbols"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    "expression",
    [
        -(x**2) + y / 3,
        (-x) ** 3 - (x - y) ** -2,
        x / (y * (x + 1)) - Rational(-2, 7) ** 3 * x,
        -(x + y) * (x - 0.25 * y),
        1 / sqrt(x + y) + x ** Rational(3, 2),
        Abs(x - y) ** 3 - Max(x, 1 - y, Rational(1, 3)) / 2,
        sympy.exp(-x) * sympy.log(y, 2) + sympy.E**x / sympy.pi,
        x**y + 2**-x + (x**y) ** x + y ** Rational(-1, 3) + x ** (y**x),
        sympy.atan2(-y, x) + sympy.tanh(x) * sympy.erf(y) - sympy.asin(x) ** 2,
        sympy.Piecewise((x, (x > 1) | sympy.Eq(y, 2)), (y, (x < y) & sympy.Ne(x, 0)), (0, True)),
    ],
)
def test_an_expression_keeps_its_value(expression):
    point = {x: Rational(4, 9), y: Rational(7, 5)}
    value = Rational(expression.subs(point).evalf(30))
    ranges = {symbol: (at, at) for symbol, at in point.items()}
    slack = Rational(1, 10**12)
    assert rkz.prove(expression <= value + slack, ranges)
    assert rkz.prove(expression <= value - slack, ranges).verdict == "refuted"


def test_ranges_assumptions_and_names_come_from_sympy():
    e, odd = sympy.Symbol("e"), sympy.Symbol("\\lambda'", positive=True)
    result = rkz.prove(e + odd <= 2.5, {"e": ("1/2", 2), odd: (-1, 1)}, [e * odd >= 1])
    assert result.verdict == "refuted" and result.witness.keys() == {"e", "\\lambda'"}
    assert rkz.prove(x > 0, {x: Interval.open(0, 1)})
    assert not rkz.prove(x > 0, {x: Interval(0, 1)})
    assert rkz.prove(odd + e > 0, {odd: (-1, 1), e: (1, 2)}, e >= Rational(3, 2))
    assert rkz.prove(Eq((x + y) ** 2, x**2 + 2 * x * y + y**2), {x: (0, 1), y: (0, 1)})


def test_a_symbol_without_a_range_is_any_number_of_its_sign():
    t = sympy.Symbol("t", positive=True)
    assert rkz.prove(sympy.exp(t) > 1 + t / 2 - t**2, {t: (0, 1)})
    assert rkz.prove(sympy.Le(-sympy.log(1 + t), 0, evaluate=False))
    assert rkz.prove(x < 1000).witness["x"] >= 1000
    assert rkz.prove((x > -1) & (x < 3), {x: (-sympy.oo, float("inf"))}, [(x > 0) & (x < 2)])
    assert rkz.prove((x < 1) | (x > 0), {x: (-2, 2)})
