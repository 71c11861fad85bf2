//! The built-in functions and powers, in terms of the operations of the tape.

use super::builder::{Builder, Built, Linear};
use super::error::Fault;
use super::{Binary, Fact, Op, Unary};
use crate::exact::{Function, Rational};

pub(crate) const MAX_EXPONENT: u32 = 10_000;

impl Builder {
    pub fn function(&mut self, function: Function, a: &Linear) -> Built<Linear> {
        self.unary(Unary::Function(function), a)
    }

    /// `factor`·π.
    pub fn pi(&mut self, factor: impl Into<Rational>) -> Built<Linear> {
        let pi = self.unguarded(Unary::Function(Function::Acos), &Linear::constant(-1))?;
        self.scale(&factor.into(), &pi)
    }

    /// The built-in function of this name, other than `if`.
    pub(super) fn call(&mut self, name: &str, arguments: &[Linear]) -> Built<Linear> {
        let count = |count| Fault::Arguments(name.to_owned(), count);
        let only = || if let [a] = arguments { Ok(a) } else { Err(count(1)) };
        match (name, arguments) {
            ("sqrt", _) => self.unary(Unary::Root, only()?),
            ("abs" | "Abs", _) | ("norm", [_]) => self.unary(Unary::Abs, only()?),
            ("norm", _) => self.fold(Binary::Norm, Rational::ONE, arguments),
            ("min" | "Min" | "max" | "Max", [_]) => Err(Fault::Expected("two or more arguments")),
            ("max" | "Max", _) => self.fold(Binary::Max, Rational::ONE, arguments),
            ("min" | "Min", _) => self.fold(Binary::Max, Rational::NEG_ONE, arguments),
            ("log", [_, _]) => {
                Err(Fault::Hint("`log` is natural; for base b, write log(x)/log(b)"))
            }
            ("exp", _) => self.function(Function::Exp, only()?),
            ("log" | "ln", _) => self.function(Function::Log, only()?),
            ("sin", _) => self.function(Function::Sin, only()?),
            ("cos", _) => self.function(Function::Cos, only()?),
            ("asin" | "arcsin", _) => self.function(Function::Asin, only()?),
            ("acos" | "arccos", _) => self.function(Function::Acos, only()?),
            ("atan" | "arctan", _) => self.function(Function::Atan, only()?),
            ("erf", _) => self.function(Function::Erf, only()?),
            ("tan", _) => {
                let sine = self.function(Function::Sin, only()?)?;
                let cosine = self.function(Function::Cos, only()?)?;
                self.divide(&sine, &cosine)
            }
            // An exponential is positive, so these reciprocals need no guard.
            ("sinh" | "cosh", _) => {
                let rising = self.function(Function::Exp, only()?)?;
                let falling = self.unguarded(Unary::Reciprocal, &rising)?;
                let sign = if name == "cosh" { Rational::ONE } else { Rational::NEG_ONE };
                let twice = self.add(rising, sign, &falling)?;
                self.scale(&(1, 2).into(), &twice)
            }
            ("tanh", _) => {
                let twice = self.scale(&2.into(), only()?)?;
                let mut divisor = self.function(Function::Exp, &twice)?;
                divisor.constant += 1;
                let share = self.unguarded(Unary::Reciprocal, &divisor)?;
                self.add(Linear::constant(1), &(-2).into(), &share)
            }
            ("atan2", [y, x]) => self.angle(y, x),
            ("atan2", _) => Err(count(2)),
            _ => Err(Fault::UnknownFunction(name.to_owned())),
        }
    }

    /// With the sign −1 this is −max(−a, −b, …), the minimum.
    fn fold(&mut self, kind: Binary, sign: &Rational, arguments: &[Linear]) -> Built<Linear> {
        let mut all = self.scale(sign, &arguments[0])?;
        for argument in &arguments[1..] {
            let argument = self.scale(sign, argument)?;
            all = self.binary(kind, &all, &argument)?;
        }
        self.scale(sign, &all)
    }

    /// The angle of the point (x, y), in (−π, π]. The origin has none.
    fn angle(&mut self, y: &Linear, x: &Linear) -> Built<Linear> {
        let zero = Linear::default();
        let [right, left, up, down] = [(x, &zero), (&zero, x), (y, &zero), (&zero, y)]
            .map(|(larger, smaller)| self.fact(larger, smaller, true));
        let sides = [right?, left?, up?, down?];
        self.guard(sides.iter().map(Fact::negated).collect())?;
        // Each quotient is taken only where its divisor has a sign.
        let mut arctangent = |a: &Linear, b: &Linear| {
            let factor = self.unguarded(Unary::Reciprocal, b)?;
            let slope = self.multiply(a, &factor)?;
            self.function(Function::Atan, &slope)
        };
        let (from_x, from_y) = (arctangent(y, x)?, arctangent(x, y)?);
        let [right, _, up, down] = sides;
        let mut angle = self.pi(1)?;
        for (side, half) in [(down, -1), (up, 1)] {
            let axis = self.pi((half, 2))?;
            let turned = self.subtract(&axis, &from_y)?;
            angle = self.branch(&side, &turned, &angle)?;
        }
        self.branch(&right, &from_x, &angle)
    }

    /// A power. Unless the exponent is an integer, it needs a > 0, or a = 0 and b > 0.
    pub fn power(&mut self, a: &Linear, b: &Rational) -> Built<Linear> {
        let p = b.numer().to_i32().filter(|p| p.unsigned_abs() <= MAX_EXPONENT);
        match (p, b.denom().to_u32()) {
            (None, Some(1)) => Err(Fault::Limit(MAX_EXPONENT as usize, "on an exponent")),
            (Some(p), Some(1)) => self.integer_power(a, p),
            (Some(p), Some(2)) => {
                let root = self.unary(Unary::Root, a)?;
                self.integer_power(&root, p)
            }
            (Some(p), Some(q @ ..=MAX_EXPONENT)) => {
                let power = self.function(Function::Fraction(p.abs(), q), a)?;
                self.integer_power(&power, p.signum())
            }
            _ => self.real_power(a, &Linear::constant(b.clone())),
        }
    }

    /// exp(b·log a) for a > 0, and 0 for a = 0 and b > 0.
    pub(super) fn real_power(&mut self, a: &Linear, b: &Linear) -> Built<Linear> {
        if let Some((&node, factor)) = a.as_multiple()
            && let Op::Unary(Unary::Function(Function::Exp), inner) = self.tape[node]
            && *factor == 1
            && self.tape[inner] == Op::Sum(1.into(), vec![])
        {
            return self.function(Function::Exp, b);
        }
        let logarithm = self.unguarded(Unary::Function(Function::Log), a)?;
        let exponent = self.multiply(b, &logarithm)?;
        let power = self.function(Function::Exp, &exponent)?;
        if a.as_constant().is_some_and(|a| *a > 0) {
            return Ok(power);
        }
        let zero = Linear::default();
        let (positive, negative) = (self.fact(a, &zero, true)?, self.fact(&zero, a, true)?);
        let sinks = self.fact(&zero, b, false)?;
        self.guard(vec![negative])?;
        self.guard(vec![positive.negated(), sinks])?;
        self.branch(&positive, &power, &zero)
    }
}
