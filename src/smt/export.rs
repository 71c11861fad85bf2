//! Writes a claim in standard SMT-LIB. The script is unsatisfiable exactly if the claim holds.

use itertools::Itertools;

use crate::check::proof::doubtful_guards;
use crate::claim::{Binary, Claim, Fact, Goal, Node, Op, Unary};
use crate::exact::Rational;

/// Names that a solver would not take for a variable.
const RESERVED: [&str; 34] = [
    "_", "as", "let", "par", "match", "exists", "forall", "true", "false", "not", "and", "or",
    "xor", "ite", "distinct", "assert", "exit", "push", "pop", "reset", "echo", "abs", "div",
    "mod", "rem", "to_real", "to_int", "is_int", "pi", "euler", "exp", "sin", "cos", "tan",
];

/// The script. An objective needs the `bound` that it is claimed never to pass.
pub(crate) fn export(claim: &Claim, bound: Option<&Rational>) -> Option<String> {
    let denials = match (&claim.goal, bound) {
        (Goal::Show(facts), None) => facts.clone(),
        (&Goal::Optimize { node, maximize }, Some(bound)) => {
            vec![vec![Fact { node, at_least: maximize, bound: bound.clone(), strict: true }]]
        }
        _ => return None,
    };
    let writer = Writer { claim };
    let doubtful =
        doubtful_guards(claim, 128).into_iter().map(|index| &claim.guards[index]).collect_vec();
    let mut lines = vec![
        "; unsat means that the claim holds, and a model is a counterexample.".to_owned(),
        "(set-logic QF_NRA)".to_owned(),
    ];
    for (index, variable) in claim.variables.iter().enumerate() {
        let (name, [lo, hi]) = (writer.variable(index), &variable.range);
        lines.push(format!("(declare-fun {name} () Real)"));
        lines.extend(lo.iter().map(|lo| format!("(assert (<= {} {name}))", number(lo))));
        lines.extend(hi.iter().map(|hi| format!("(assert (<= {name} {}))", number(hi))));
    }
    // Past an undefined node the later roots are undefined too, and must not rule the point out.
    let first_doubt = if doubtful.is_empty() && !claim.is_extended { usize::MAX } else { 0 };
    lines.extend(
        (0..claim.tape.len()).filter_map(|node| writer.definition(node, node >= first_doubt)),
    );
    let shared = doubtful.first().map_or(claim.assumptions.len(), |guard| guard.assumptions);
    lines.extend(
        claim.assumptions[..shared].iter().map(|fact| format!("(assert {})", writer.fact(fact))),
    );
    let provided = |assumptions: usize, failure: String| {
        connect(
            "and",
            claim.assumptions[shared..assumptions]
                .iter()
                .map(|fact| writer.fact(fact))
                .chain([failure])
                .collect(),
        )
    };
    let all = |facts: &[Fact<Rational>]| {
        connect("and", facts.iter().map(|fact| writer.fact(fact)).collect())
    };
    let undefined = doubtful.iter().map(|guard| {
        provided(guard.assumptions, all(&[guard.path.clone(), guard.denial.clone()].concat()))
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
}

impl Writer<'_> {
    /// No name in a claim has a `!`, so these and the nodes' names are all different.
    fn variable(&self, index: usize) -> String {
        match self.claim.variables[index].name.as_str() {
            name if RESERVED.contains(&name) => format!("{name}!"),
            name if name.is_ascii() => name.to_owned(),
            name => format!("|{name}|"),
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

    /// With `guarded`, a root is left free where its radicand is negative.
    fn definition(&self, node: Node, guarded: bool) -> Option<String> {
        let name = self.name(node);
        let operands =
            self.claim.tape[node].operands().map(|operand| self.name(operand)).collect_vec();
        let root = |radicand: &str, guarded: bool| {
            let definition = format!("(and (>= {name} 0.0) (= (* {name} {name}) {radicand}))");
            let definition =
                if guarded { format!("(=> (>= {radicand} 0.0) {definition})") } else { definition };
            Some(format!("(declare-fun {name} () Real)\n(assert {definition})"))
        };
        let body = match (&self.claim.tape[node], operands.as_slice()) {
            (Op::Sum(constant, terms), _) => {
                let term = |((c, _), a): (&(Rational, Node), &String)| {
                    if *c == 1 { a.clone() } else { format!("(* {} {a})", number(c)) }
                };
                let constant = (*constant != 0 || terms.is_empty()).then(|| number(constant));
                connect("+", terms.iter().zip(&operands).map(term).chain(constant).collect())
            }
            (Op::Unary(Unary::Power(exponent), _), [a]) => power(a, *exponent),
            (Op::Unary(Unary::Reciprocal, _), [a]) => format!("(/ 1.0 {a})"),
            (Op::Unary(Unary::Abs, _), [a]) => format!("(ite (>= {a} 0.0) {a} (- {a}))"),
            (Op::Unary(Unary::Root, _), [a]) => return root(a, guarded),
            (Op::Binary(Binary::Product, ..), [a, b]) => format!("(* {a} {b})"),
            (Op::Binary(Binary::Max, ..), [a, b]) => format!("(ite (>= {a} {b}) {a} {b})"),
            (Op::Binary(Binary::Norm, ..), [a, b]) => {
                return root(&format!("(+ (* {a} {a}) (* {b} {b}))"), false);
            }
            (Op::If(test, ..), [_, a, b]) => format!("(ite {} {a} {b})", self.fact(test)),
            (&Op::Unary(Unary::Function(crate::exact::Function::Fraction(p, q)), _), [a]) => {
                format!("(^ {a} {})", number(&(p, q).into()))
            }
            (Op::Unary(Unary::Function(function), _), [a]) => {
                format!("({} {a})", format!("{function:?}").to_lowercase())
            }
            _ => return None,
        };
        Some(format!("(define-fun {name} () Real {body})"))
    }
}
