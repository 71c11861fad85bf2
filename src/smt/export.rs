//! Writes a claim in SMT-LIB. The script is unsatisfiable exactly if the claim holds.
//!
//! Every node gets a value everywhere, so that no solver's idea of x/0 matters. Where a line of
//! the claim is undefined, the script is satisfied through that line's guard.

use itertools::Itertools;

use super::sexp::symbol;
use super::terms::Function as Named;
use crate::check::proof::doubtful_guards;
use crate::claim::{Binary, Claim, Fact, Goal, Node, Op, Unary};
use crate::exact::{Arithmetic, Function, Rational};

const BITS: u32 = 128;

/// Names that a solver would not take for a variable, besides those of functions.
const RESERVED: [&str; 33] = [
    "_", "as", "let", "par", "match", "exists", "forall", "true", "false", "not", "and", "or",
    "xor", "ite", "distinct", "assert", "exit", "push", "pop", "reset", "echo", "div", "mod",
    "rem", "to_real", "to_int", "is_int", "pi", "euler", "implies", "iff", "if", "root",
];

/// The script. An objective needs the `bound` that it is claimed never to pass.
pub(crate) fn export(claim: &Claim, bound: Option<&Rational>) -> Option<String> {
    let denials = match (&claim.goal, bound) {
        (Goal::Show(denials), None) => denials.clone(),
        (&Goal::Optimize { node, maximize }, Some(bound)) => {
            vec![vec![Fact { node, at_least: maximize, bound: bound.clone(), strict: true }]]
        }
        _ => return None,
    };
    let arithmetic = Arithmetic::rounded(BITS);
    let domain = claim.domain().into_iter().map(|side| arithmetic.side(side)).collect_vec();
    let ranges = claim.whole(Vec::new()).enclosed(arithmetic).ranges(&domain);
    let mut is_safe = Vec::new();
    for op in &claim.tape {
        is_safe.push(op.is_defined(&ranges) && op.operands().all(|operand| is_safe[operand]));
    }
    let writer = Writer { claim, is_safe };
    let mut lines =
        vec!["; unsat means that the claim holds, and a model is a counterexample.".to_owned()];
    let is_algebraic = |op: &Op<Rational>| !matches!(op, Op::Unary(Unary::Function(it), _) if !matches!(it, Function::Fraction(..)));
    // No standard logic has the transcendental functions.
    lines.extend(claim.tape.iter().all(is_algebraic).then(|| "(set-logic QF_NRA)".to_owned()));
    for (index, variable) in claim.variables.iter().enumerate() {
        let (name, [lo, hi]) =
            (writer.variable(index), variable.range.each_ref().map(|end| end.as_ref().map(number)));
        let ends =
            [lo.map(|lo| format!("(<= {lo} {name})")), hi.map(|hi| format!("(<= {name} {hi})"))];
        let ends = ends.into_iter().flatten().collect_vec();
        lines.push(format!("(declare-fun {name} () Real)"));
        lines.extend((!ends.is_empty()).then(|| format!("(assert {})", connect("and", ends))));
    }
    lines.extend((0..claim.tape.len()).filter_map(|node| writer.definition(node)));
    let doubtful =
        doubtful_guards(claim, BITS).into_iter().map(|index| &claim.guards[index]).collect_vec();
    let shared = doubtful.first().map_or(claim.assumptions.len(), |guard| guard.assumptions);
    lines.extend(
        claim.assumptions[..shared].iter().map(|fact| format!("(assert {})", writer.fact(fact))),
    );
    let provided = |assumptions: usize, failure: String| {
        let assumed = claim.assumptions[shared..assumptions].iter().map(|fact| writer.fact(fact));
        connect("and", assumed.chain([failure]).collect())
    };
    let all = |facts: &[Fact<Rational>]| {
        connect("and", facts.iter().map(|fact| writer.fact(fact)).collect())
    };
    let undefined = doubtful.iter().map(|guard| {
        provided(guard.assumptions, all(&[guard.path.as_slice(), &guard.denial].concat()))
    });
    let false_goal = connect("or", denials.iter().map(|facts| all(facts)).collect());
    let failures = undefined.chain([provided(claim.assumptions.len(), false_goal)]).collect();
    lines.push(format!("(assert {})\n(check-sat)\n", connect("or", failures)));
    Some(lines.join("\n"))
}

fn connect(operator: &str, mut parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.remove(0) } else { format!("({operator} {})", parts.join(" ")) }
}

/// High powers are written by squaring, to keep the script short.
fn power(base: &str, exponent: u32) -> String {
    if exponent <= 16 {
        return connect("*", vec![base.to_owned(); exponent as usize]);
    }
    let odd = if exponent % 2 == 1 { format!(" {base}") } else { String::new() };
    format!("(let ((h!h {})) (* h!h h!h{odd}))", power(base, exponent / 2))
}

fn number(value: &Rational) -> String {
    let (numerator, denominator) = value.clone().abs().into_numer_denom();
    let size = if denominator == 1 {
        format!("{numerator}.0")
    } else {
        format!("(/ {numerator}.0 {denominator}.0)")
    };
    if *value < 0 { format!("(- {size})") } else { size }
}

struct Writer<'a> {
    claim: &'a Claim,
    /// Whether each node, and all that it is made of, is surely defined on the whole domain.
    is_safe: Vec<bool>,
}

impl Writer<'_> {
    /// No name in a claim has a `!`, so these and the nodes' names are all different.
    fn variable(&self, index: usize) -> String {
        match self.claim.variables[index].name.as_str() {
            name if RESERVED.contains(&name) || Named::named(name).is_some() => format!("{name}!"),
            name => symbol(name),
        }
    }

    fn name(&self, node: Node) -> String {
        if let Op::Variable(index) = self.claim.tape[node] {
            self.variable(index)
        } else {
            format!("n!{node}")
        }
    }

    fn fact(&self, fact: &Fact<Rational>) -> String {
        let relation =
            [["<=", "<"], [">=", ">"]][usize::from(fact.at_least)][usize::from(fact.strict)];
        format!("({relation} {} {})", self.name(fact.node), number(&fact.bound))
    }

    fn definition(&self, node: Node) -> Option<String> {
        let (name, op) = (self.name(node), &self.claim.tape[node]);
        let operands = op.operands().map(|operand| self.name(operand)).collect_vec();
        let inside = |domain: String, value: String, outside: &str| {
            if self.is_safe[node] { value } else { format!("(ite {domain} {value} {outside})") }
        };
        let root = |degree: u32, radicand: String| {
            let definition =
                format!("(and (>= {name} 0.0) (= {} {radicand}))", power(&name, degree));
            Some(format!("(declare-fun {name} () Real)\n(assert {definition})"))
        };
        let radicand = |a: &String| inside(format!("(>= {a} 0.0)"), a.clone(), "0.0");
        let body = match (op, operands.as_slice()) {
            (Op::Sum(constant, terms), _) => {
                let term = |((c, _), a): (&(Rational, Node), &String)| {
                    if *c == 1 { a.clone() } else { format!("(* {} {a})", number(c)) }
                };
                let constant = (*constant != 0 || terms.is_empty()).then(|| number(constant));
                connect("+", terms.iter().zip(&operands).map(term).chain(constant).collect())
            }
            (Op::Unary(Unary::Power(exponent), _), [a]) => power(a, *exponent),
            (Op::Unary(Unary::Reciprocal, _), [a]) => {
                inside(format!("(distinct {a} 0.0)"), format!("(/ 1.0 {a})"), "0.0")
            }
            (Op::Unary(Unary::Abs, _), [a]) => format!("(ite (>= {a} 0.0) {a} (- {a}))"),
            (Op::Unary(Unary::Root, _), [a]) => return root(2, radicand(a)),
            (&Op::Unary(Unary::Function(Function::Fraction(p, q)), _), [a]) => {
                let raised = power(a, p.unsigned_abs());
                let raised = if p < 0 { format!("(/ 1.0 {raised})") } else { raised };
                return root(q, inside(format!("(> {a} 0.0)"), raised, "0.0"));
            }
            (Op::Unary(Unary::Function(function), _), [a]) => {
                let value = format!("({} {a})", format!("{function:?}").to_lowercase());
                match function {
                    Function::Log => inside(format!("(> {a} 0.0)"), value, "0.0"),
                    Function::Asin | Function::Acos => {
                        inside(format!("(<= (- 1.0) {a} 1.0)"), value, "0.0")
                    }
                    _ => value,
                }
            }
            (Op::Binary(Binary::Product, ..), [a, b]) => format!("(* {a} {b})"),
            (Op::Binary(Binary::Max, ..), [a, b]) => format!("(ite (>= {a} {b}) {a} {b})"),
            (Op::Binary(Binary::Norm, ..), [a, b]) => {
                return root(2, format!("(+ (* {a} {a}) (* {b} {b}))"));
            }
            (Op::If(test, ..), [_, a, b]) => format!("(ite {} {a} {b})", self.fact(test)),
            _ => return None,
        };
        Some(format!("(define-fun {name} () Real {body})"))
    }
}
