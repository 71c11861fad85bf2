//! The functions beyond polynomials: their names, their domains and their values.

use rug::Float;
use rug::ops::Pow;

use super::arithmetic::MAX_EXPONENT;
use super::{Id, Relation, Term, Terms};
use crate::exact::Rational;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::smt) enum Function {
    Divide,
    /// A power whose exponent is not a positive integer, nor 1/2.
    Raise,
    Sqrt,
    Abs,
    Min,
    Max,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Erf,
}

use Function::*;

/// Each function's names in scripts. Claims have the first.
const NAMES: [(Function, &[&str]); 19] = [
    (Divide, &["/"]),
    (Raise, &["^", "pow"]),
    (Sqrt, &["sqrt"]),
    (Abs, &["abs"]),
    (Min, &["min"]),
    (Max, &["max"]),
    (Exp, &["exp"]),
    (Log, &["log", "ln"]),
    (Sin, &["sin"]),
    (Cos, &["cos"]),
    (Tan, &["tan"]),
    (Asin, &["asin", "arcsin"]),
    (Acos, &["acos", "arccos"]),
    (Atan, &["atan", "arctan"]),
    (Atan2, &["atan2", "arctan2"]),
    (Sinh, &["sinh"]),
    (Cosh, &["cosh"]),
    (Tanh, &["tanh"]),
    (Erf, &["erf"]),
];

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|entry| entry.1.contains(&name)).map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].1[0]
    }

    pub fn arity(self) -> usize {
        if matches!(self, Divide | Raise | Min | Max | Atan2) { 2 } else { 1 }
    }

    /// The value, where it is defined and plainly rational. The last argument is `b`.
    pub(super) fn exact(self, a: &Rational, b: &Rational) -> Option<Rational> {
        match self {
            Divide if *b != 0 => Some(a.clone() / b),
            Abs => Some(a.clone().abs()),
            Min => Some(a.min(b).clone()),
            Max => Some(a.max(b).clone()),
            Sqrt if a.numer().is_perfect_square() && a.denom().is_perfect_square() => {
                Some((a.numer().clone().sqrt(), a.denom().clone().sqrt()).into())
            }
            Raise
                if *a != 0
                    && b.is_integer()
                    && a.numer().significant_bits().max(a.denom().significant_bits()) <= 1024 =>
            {
                b.numer().to_i8().map(|exponent| a.clone().pow(i32::from(exponent)))
            }
            Exp | Cos | Cosh if *a == 0 => Some(1.into()),
            Sin | Tan | Asin | Atan | Sinh | Tanh | Erf if *a == 0 => Some(0.into()),
            Log | Acos if *a == 1 => Some(0.into()),
            _ => None,
        }
    }

    /// The value inside the domain, rounded. The last argument is `b`.
    pub(super) fn rounded(self, a: Float, b: Float) -> Float {
        match self {
            Divide => a / b,
            Raise => a.pow(b),
            // A radicand that is itself rounded may have slipped below zero.
            Sqrt => a.abs().sqrt(),
            Abs => a.abs(),
            Min => a.min(&b),
            Max => a.max(&b),
            Exp => a.exp(),
            Log => a.ln(),
            Sin => a.sin(),
            Cos => a.cos(),
            Tan => a.tan(),
            Asin => a.asin(),
            Acos => a.acos(),
            Atan => a.atan(),
            Atan2 => a.atan2(&b),
            Sinh => a.sinh(),
            Cosh => a.cosh(),
            Tanh => a.tanh(),
            Erf => a.erf(),
        }
    }
}

impl Terms {
    /// There are as many arguments as the function takes.
    pub fn call(&mut self, function: Function, arguments: &[Id]) -> Id {
        let (a, b) = (arguments[0], arguments[arguments.len() - 1]);
        match (function, self.constant(a), self.constant(b).cloned()) {
            (Divide, _, Some(divisor)) if divisor != 0 => return self.scaled(a, divisor.recip()),
            (Raise, _, Some(exponent)) if exponent == 0.5 => return self.call(Sqrt, &[a]),
            (Raise, _, Some(exponent))
                if exponent.is_integer() && exponent > 0 && exponent <= MAX_EXPONENT =>
            {
                return self.power(a, exponent.numer().to_u32_wrapping());
            }
            (_, Some(a), Some(b)) => {
                if let Some(value) = function.exact(a, &b) {
                    return self.number(value);
                }
            }
            _ => {}
        }
        let domain = self.domain(function, a, b).filter(|&domain| self.truth(domain) != Some(true));
        self.intern_with(Term::Call(function, arguments.to_vec()), domain, None)
    }

    /// Where a claim takes the function to be defined.
    fn domain(&mut self, function: Function, a: Id, b: Id) -> Option<Id> {
        let sign = |terms: &mut Self, id, relation| terms.compare(id, relation, Rational::new());
        Some(match function {
            Divide => sign(self, b, Relation::DIFFERS),
            Sqrt => sign(self, a, Relation::AT_LEAST),
            Log => sign(self, a, Relation::ABOVE),
            Raise if self.constant(b).is_some_and(Rational::is_integer) => {
                let parts = vec![sign(self, a, Relation::DIFFERS), sign(self, b, Relation::ABOVE)];
                self.junction(false, parts)
            }
            Raise => {
                let either = vec![sign(self, a, Relation::ABOVE), sign(self, b, Relation::ABOVE)];
                let parts = vec![sign(self, a, Relation::AT_LEAST), self.junction(false, either)];
                self.junction(true, parts)
            }
            Tan => {
                let cosine = self.call(Cos, &[a]);
                sign(self, cosine, Relation::DIFFERS)
            }
            Asin | Acos => {
                let above = self.compare(a, Relation::AT_LEAST, (-1).into());
                let below = self.compare(a, Relation::AT_MOST, 1.into());
                self.junction(true, vec![above, below])
            }
            Atan2 => {
                let parts = [a, b].map(|id| sign(self, id, Relation::DIFFERS));
                self.junction(false, parts.into())
            }
            Abs | Min | Max | Exp | Sin | Cos | Atan | Sinh | Cosh | Tanh | Erf => return None,
        })
    }
}
