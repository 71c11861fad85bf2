//! Linear forms in the nodes of a tape.

use crate::certificate::proof::Postfix;
use crate::claim::{Linear, Op};
use crate::exact::Rational;

/// The form with no sums among its nodes.
pub(super) fn flattened(tape: &[Op<Rational>], mut form: Linear) -> Linear {
    let mut flat = Linear::constant(form.constant);
    while let Some((node, factor)) = form.terms.pop_last() {
        if let Op::Sum(constant, terms) = &tape[node] {
            flat.constant += factor.clone() * constant;
            for (c, a) in terms {
                *form.terms.entry(*a).or_default() += factor.clone() * c;
            }
        } else if factor != 0 {
            flat.terms.insert(node, factor);
        }
    }
    flat
}

pub(super) fn times(form: &Linear, factor: impl Into<Rational>) -> Linear {
    let factor = factor.into();
    let terms = form.terms.iter().map(|(&node, c)| (node, factor.clone() * c)).collect();
    Linear { constant: factor * &form.constant, terms }
}

pub(super) fn postfix(form: &Linear) -> Vec<Postfix> {
    let mut expression = vec![Postfix::Number(form.constant.clone())];
    for (&node, c) in &form.terms {
        let term = [Postfix::Number(c.clone()), Postfix::Node(node), Postfix::Multiply];
        expression.extend(term.into_iter().chain([Postfix::Add]));
    }
    expression
}
