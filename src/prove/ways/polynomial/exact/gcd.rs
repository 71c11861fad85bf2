//! Repeated factors, from greatest common divisors.

use rug::Integer;

use super::{Monomial, Polynomial, Work};
use crate::exact::Rational;

/// How many points are tried before a common divisor is given up.
const ATTEMPTS: usize = 4;

impl Polynomial {
    /// A polynomial that is not constant, and whose square divides this one.
    pub fn repeated_factor(&self, work: &Work<'_>) -> Option<Self> {
        // A derivative in a direction that is unlikely to be special has each factor once less.
        let derivative = self.nodes().into_iter().fold(Self::default(), |sum, node| {
            sum + &self.derivative(node).scaled(&(node * node + 7 * node + 11).into())
        });
        let whole = self.primitive();
        let lowered = whole.gcd(&derivative.primitive(), work).filter(|it| it.degree() > 0)?;
        let factor = lowered.gcd(&whole.over(&lowered, work)?.primitive(), work)?;
        (factor.degree() > 0).then(|| factor.primitive())
    }

    /// The greatest rational of which all coefficients are integer multiples.
    fn content(&self) -> Rational {
        let start = (Integer::new(), Integer::from(1));
        self.0.values().fold(start, |(gcd, lcm), c| (gcd.gcd(c.numer()), lcm.lcm(c.denom()))).into()
    }

    fn primitive(&self) -> Self {
        if self.is_zero() { Self::default() } else { self.scaled(&self.content().recip()) }
    }

    /// The heuristic of Char, Geddes and Gonnet, for integer coefficients: at a large integer the
    /// common divisor's value has its coefficients as digits.
    fn gcd(&self, other: &Self, work: &Work<'_>) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            return Some(self.clone() + other);
        }
        work.spend(self.weight() + other.weight())?;
        let content = Rational::from(self.content().numer().clone().gcd(other.content().numer()));
        let (a, b) = (self.primitive(), other.primitive());
        if a.degree() == 0 || b.degree() == 0 {
            return Some(Self::constant(content));
        }
        let node = *a.nodes().union(&b.nodes()).last()?;
        let mut base: Integer = a.height().min(b.height()).numer().clone() * 2 + 29;
        for _ in 0..ATTEMPTS {
            let at = Self::constant(base.clone());
            let value =
                a.substituted(node, &at, work)?.gcd(&b.substituted(node, &at, work)?, work)?;
            work.spend(value.weight() * (1 + a.degree_in(node)))?;
            let mut candidate = Self::default();
            for (mut monomial, coefficient) in value.0 {
                let mut rest = coefficient.into_numer_denom().0;
                while rest != 0 {
                    let digit;
                    (rest, digit) = rest.div_rem_round(base.clone());
                    candidate.add_term(monomial.clone(), digit.into());
                    monomial = monomial.times(&Monomial::power(node, 1));
                }
            }
            let candidate = candidate.primitive();
            if a.over(&candidate, work).is_some() && b.over(&candidate, work).is_some() {
                return Some(candidate.scaled(&content));
            }
            base = base * 73 + 1;
        }
        None
    }
}
