//! Terms and formulas in the language of claims, with a `let` for what is long or shared.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::Reading;
use crate::exact::{Rational, exact_text};
use crate::smt::terms::{Function, Id, Term, Terms};

/// A longer text gets a `let`.
const MAX_INLINE: usize = 100;
/// The same for a text that is better not named. Claims must still nest it.
const MAX_KEPT: usize = 20_000;
const MAX_DEPTH: usize = 40;
/// How many parts of a junction each get an `if` of their own, to guard those that follow.
const MAX_GUARDS: usize = 8;

#[derive(Clone)]
struct Text {
    text: String,
    /// Whether it may be an operand of anything without brackets.
    is_closed: bool,
    depth: usize,
}

pub(super) struct Writer<'a> {
    terms: &'a mut Terms,
    reading: Reading,
    texts: HashMap<Id, Text>,
    uses: HashMap<Id, usize>,
    assumed: HashSet<Id>,
    /// Each with the offset of its assertion.
    pub lines: Vec<(String, Option<usize>)>,
    /// The variables that stand for the values of functions outside their domains.
    pub unknowns: Vec<String>,
}

impl<'a> Writer<'a> {
    pub fn new(
        terms: &'a mut Terms,
        reading: Reading,
        roots: &[Id],
        variables: Vec<(Id, String)>,
    ) -> Self {
        let uses =
            terms.subterms(roots).into_iter().flat_map(|id| terms[id].term.operands()).counts();
        let texts = variables
            .into_iter()
            .map(|(id, text)| (id, Text { text, is_closed: true, depth: 0 }))
            .collect();
        Self {
            terms,
            reading,
            texts,
            uses,
            assumed: HashSet::new(),
            lines: Vec::new(),
            unknowns: Vec::new(),
        }
    }

    /// Notes that the lines so far imply this formula.
    pub fn assumed(&mut self, formula: Id) {
        self.assumed.insert(formula);
    }

    /// Writes a line about the formula, after the `let`s that it needs.
    pub fn statement(&mut self, keyword: &str, formula: Id, offset: usize) {
        let evaluated = Terms::reach(&[formula], |id| self.evaluated_operands(id));
        let mut guards = HashMap::new();
        let needed = Terms::reach(&[formula], |id| {
            if self.texts.contains_key(&id) {
                return Vec::new();
            }
            guards.extend(self.guard(id).map(|guard| (id, guard)));
            self.terms[id].term.operands().into_iter().chain(guards.get(&id).copied()).collect()
        });
        for id in needed {
            if self.texts.contains_key(&id) {
                continue;
            }
            let mut text = self.text(id, guards.get(&id).copied());
            let entry = &self.terms[id];
            // A `let` must be defined also where the branch that uses it is not taken.
            let is_excused =
                self.reading == Reading::Plain && entry.is_partial && !evaluated.contains(&id);
            let is_lone_formula =
                entry.term.is_formula() && self.uses.get(&id).is_none_or(|&uses| uses == 1);
            let is_kept = is_excused || is_lone_formula || matches!(entry.term, Term::Compare(..));
            let longest = if is_kept { MAX_KEPT } else { MAX_INLINE };
            if id != formula && (text.text.len() > longest || text.depth > MAX_DEPTH) {
                let (name, is_formula) =
                    (format!("_t{}", self.lines.len()), entry.term.is_formula());
                let value = if is_formula { format!("if({}, 1, 0)", text.text) } else { text.text };
                self.lines.push((format!("let {name} = {value}"), Some(offset)));
                text = Text {
                    text: if is_formula { format!("{name} >= 0.5") } else { name },
                    is_closed: true,
                    depth: 0,
                };
            }
            self.texts.insert(id, text);
        }
        self.lines.push((format!("{keyword} {}", self.texts[&formula].text), Some(offset)));
    }

    /// The operands that are evaluated whenever the term is.
    fn evaluated_operands(&self, id: Id) -> Vec<Id> {
        let mut operands = self.terms[id].term.operands();
        if matches!(self.terms[id].term, Term::Choice(..) | Term::Junction { .. }) {
            operands.truncate(1);
        }
        operands
    }

    /// The domain of a call that has to be given a value outside it.
    fn guard(&mut self, id: Id) -> Option<Id> {
        let domain = self.terms[id].domain.filter(|_| self.reading != Reading::Plain)?;
        let is_assumed = self.terms.conjuncts(domain).iter().all(|it| self.assumed.contains(it));
        (!is_assumed).then_some(domain)
    }

    fn open(&self, id: Id) -> &str {
        &self.texts[&id].text
    }

    fn closed(&self, id: Id) -> String {
        let Text { text, is_closed, .. } = &self.texts[&id];
        if *is_closed { text.clone() } else { format!("({text})") }
    }

    fn text(&mut self, id: Id, guard: Option<Id>) -> Text {
        let term = &self.terms[id].term;
        let mut depth = 1 + term
            .operands()
            .iter()
            .chain(&guard)
            .map(|id| self.texts[id].depth)
            .max()
            .unwrap_or(0);
        let (text, is_closed) = match *term {
            Term::Variable(_) => return self.texts[&id].clone(),
            Term::Sum(ref constant, ref parts) => (
                self.sum(constant, parts),
                parts.is_empty() && *constant >= 0 && constant.is_integer(),
            ),
            Term::Product(a, b) => (format!("{}*{}", self.closed(a), self.closed(b)), false),
            Term::Power(a, exponent) => (format!("{}^{exponent}", self.closed(a)), false),
            Term::Call(function, ref arguments) => self.call(function, arguments),
            Term::Choice(test, a, b) => {
                (format!("if({}, {}, {})", self.open(test), self.open(a), self.open(b)), true)
            }
            Term::Compare(a, relation, ref bound) => {
                (format!("{} {} {}", self.open(a), relation.symbol(), exact_text(bound)), true)
            }
            Term::Not(a) => (format!("not ({})", self.open(a)), false),
            Term::Junction { all, ref parts } => {
                let (text, guards) = self.junction(all, parts);
                depth += guards;
                (text, false)
            }
        };
        let Some(guard) = guard else { return Text { text, is_closed, depth } };
        let mut outside = "0".to_owned();
        if self.reading == Reading::Free {
            outside = format!("_u{}", self.unknowns.len());
            self.unknowns.push(outside.clone());
        }
        Text {
            text: format!("if({}, {text}, {outside})", self.open(guard)),
            is_closed: true,
            depth: depth + 1,
        }
    }

    fn sum(&self, constant: &Rational, parts: &[(Id, Rational)]) -> String {
        let multiple = |(id, factor): &(Id, Rational)| {
            let is_bare = matches!(self.terms[*id].term, Term::Product(..) | Term::Power(..));
            let term = if is_bare { self.open(*id).to_owned() } else { self.closed(*id) };
            let size = factor.clone().abs();
            (*factor < 0, if size == 1 { term } else { format!("{}*{term}", exact_text(&size)) })
        };
        let constant = (*constant != 0 || parts.is_empty())
            .then(|| (*constant < 0, exact_text(&constant.clone().abs())));
        let signed = parts.iter().map(multiple).chain(constant).enumerate();
        let signed = signed.map(|(position, (is_negative, text))| {
            [["", "-"], [" + ", " - "]][usize::from(position > 0)][usize::from(is_negative)]
                .to_owned()
                + &text
        });
        signed.collect()
    }

    fn call(&self, function: Function, arguments: &[Id]) -> (String, bool) {
        match (function, arguments) {
            // In a claim 0^0 is 1, and here it is open.
            (Function::Raise, &[a, b]) if self.terms.constant(b).is_some_and(|b| *b == 0) => {
                (format!("{0}/{0}", self.closed(a)), false)
            }
            (Function::Divide | Function::Raise, &[a, b]) => {
                (format!("{}{}{}", self.closed(a), function.name(), self.closed(b)), false)
            }
            _ => (
                format!(
                    "{}({})",
                    function.name(),
                    arguments.iter().map(|&id| self.open(id)).join(", ")
                ),
                true,
            ),
        }
    }

    /// In a claim only `if` excuses an undefined term, so it stands in for `and` and `or` before
    /// a part that may have one. Also returns how many were nested.
    fn junction(&self, all: bool, parts: &[Id]) -> (String, usize) {
        let join = |parts: &[Id]| match parts {
            [] => (if all { "0 <= 0" } else { "0 < 0" }).to_owned(),
            _ => parts.iter().map(|&id| self.closed(id)).join(if all { " and " } else { " or " }),
        };
        let is_guarded = |&position: &usize| {
            self.reading == Reading::Plain && self.terms[parts[position]].is_partial
        };
        let cuts = (1..parts.len()).filter(is_guarded).take(MAX_GUARDS).collect_vec();
        if cuts.is_empty() {
            return (join(parts), 0);
        }
        let ends = [&[0], cuts.as_slice(), &[parts.len()]].concat();
        let nested = ends.windows(2).rev().fold(u8::from(all).to_string(), |rest, group| {
            let test = join(&parts[group[0]..group[1]]);
            if all { format!("if({test}, {rest}, 0)") } else { format!("if({test}, 1, {rest})") }
        });
        (format!("{nested} >= 0.5"), cuts.len() + 1)
    }
}
