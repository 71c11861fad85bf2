//! The values of terms in a model.

use std::collections::HashMap;

use rug::Float;
use rug::ops::Pow;

use super::{Id, Term, Terms};
use crate::exact::{Rational, size_in_bits};

/// The precision of a value that is not rational.
const BITS: u32 = 512;
/// A longer rational is rounded, and a value with a larger binary exponent is given up.
const MAX_BITS: u32 = 1 << 18;

/// A number, or a truth value as 1 or 0.
#[derive(Clone)]
pub(crate) struct Value {
    pub number: Rational,
    /// Otherwise it is only near the number.
    pub is_exact: bool,
}

impl Value {
    pub fn exact(number: impl Into<Rational>) -> Self {
        Self { number: number.into(), is_exact: true }
    }

    fn float(&self) -> Float {
        Float::with_val(BITS, &self.number)
    }

    fn near(value: Float) -> Option<Self> {
        let is_moderate =
            value.get_exp().is_none_or(|exponent| exponent.unsigned_abs() <= MAX_BITS);
        Some(Self { number: is_moderate.then(|| value.to_rational())??, is_exact: false })
    }
}

impl Terms {
    /// A term has no value here if it depends on a function outside its domain, or is enormous.
    pub fn values(&self, roots: &[Id], variables: &[Option<Value>]) -> Vec<Option<Value>> {
        let mut values = HashMap::new();
        let needed = |id: Id| self[id].term.operands().into_iter().chain(self[id].domain).collect();
        for id in Self::reach(roots, needed) {
            let value = self.value(id, variables, |operand| values.get(&operand));
            values.extend(value.map(|value| (id, value)));
        }
        roots.iter().map(|root| values.get(root).cloned()).collect()
    }

    fn value<'a>(
        &self,
        id: Id,
        variables: &[Option<Value>],
        of: impl Fn(Id) -> Option<&'a Value>,
    ) -> Option<Value> {
        let term = &self[id].term;
        let is_exact = term.operands().into_iter().all(|id| of(id).is_some_and(|it| it.is_exact));
        let number = match *term {
            Term::Variable(index) => return variables[index].clone(),
            Term::Sum(ref constant, ref parts) => {
                parts.iter().try_fold(constant.clone(), |sum, (id, c)| {
                    Some(sum + c.clone() * &of(*id)?.number)
                })?
            }
            Term::Product(a, b) => of(a)?.number.clone() * &of(b)?.number,
            Term::Power(a, exponent)
                if size_in_bits(&of(a)?.number).saturating_mul(exponent) > MAX_BITS =>
            {
                return Value::near(of(a)?.float().pow(exponent));
            }
            Term::Power(a, exponent) => of(a)?.number.clone().pow(exponent),
            Term::Call(function, ref arguments) => {
                if let Some(domain) = self[id].domain {
                    of(domain).filter(|inside| inside.number == 1 || !inside.is_exact)?;
                }
                let (a, b) = (of(arguments[0])?, of(arguments[arguments.len() - 1])?);
                match function.exact(&a.number, &b.number) {
                    Some(number) => number,
                    None => return Value::near(function.rounded(a.float(), b.float())),
                }
            }
            Term::Choice(test, then, otherwise) => {
                let taken = of(if of(test)?.number == 1 { then } else { otherwise })?;
                return Some(Value {
                    is_exact: taken.is_exact && of(test)?.is_exact,
                    ..taken.clone()
                });
            }
            Term::Compare(a, relation, ref bound) => {
                u8::from(relation.holds(of(a)?.number.cmp(bound))).into()
            }
            Term::Not(a) => 1 - of(a)?.number.clone(),
            Term::Junction { all, ref parts } => {
                let deciding =
                    parts.iter().filter_map(|&id| of(id)).filter(|it| it.number != u8::from(all));
                if let Some(deciding) = deciding.max_by_key(|it| it.is_exact) {
                    return Some(deciding.clone());
                }
                parts.iter().all(|&id| of(id).is_some()).then(|| u8::from(all).into())?
            }
        };
        let value = Value { number, is_exact };
        if size_in_bits(&value.number) > MAX_BITS {
            Value::near(value.float())
        } else {
            Some(value)
        }
    }
}
