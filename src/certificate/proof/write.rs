//! Writes certificates. Nothing rests on this file: what it writes is read back and checked.

use std::fmt::{Display, Formatter, Result};

use itertools::Itertools;

use super::{
    CLAIM_END, Certificate, Comparison, Derive, Equality, GIVEN_SLOPE, Linear, Logs, NO_ANCHOR,
    Postfix, Power, SIGNATURE, Section, Step, Taylor, Term, Witness,
};
use crate::claim::Target;
use crate::exact::{Rational, exact_text};

fn numbers(values: &[Rational]) -> String {
    values.iter().map(|value| format!(" {}", exact_text(value))).collect()
}

fn relation(above: bool, strict: bool) -> &'static str {
    [["<=", "<"], [">=", ">"]][usize::from(above)][usize::from(strict)]
}

impl Display for Certificate {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        // The earliest version that will do, so that more checkers can read it.
        let version = self.sections.iter().map(Section::version).max().unwrap_or(1);
        writeln!(f, "{SIGNATURE} {version}")?;
        if let Some(theorem) = &self.theorem {
            writeln!(f, "theorem {}", theorem.name)?;
            for (name, values) in &theorem.given {
                writeln!(f, "given {name}{}", numbers(values))?;
            }
        }
        self.sections.iter().try_for_each(|section| section.fmt(f))?;
        writeln!(f, "end")
    }
}

impl Display for Section {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let text = self.claim.text();
        writeln!(f, "claim\n{text}{}{CLAIM_END}", if text.ends_with('\n') { "" } else { "\n" })?;
        for (name, value) in self.claim.settings() {
            writeln!(f, "set {name} {}", exact_text(value))?;
        }
        writeln!(f, "precision {}", self.precision)?;
        self.witness.iter().try_for_each(|witness| witness.fmt(f))?;
        for tree in &self.trees {
            match &tree.target {
                Target::Defined(guard) => writeln!(f, "tree defined {guard}")?,
                Target::Goal(fact) => writeln!(f, "tree goal {fact}")?,
                Target::Empty => writeln!(f, "tree empty")?,
                Target::Bound(bound) => writeln!(f, "tree bound {}", exact_text(bound))?,
            }
            tree.steps.iter().try_for_each(|step| writeln!(f, "{step}"))?;
        }
        Ok(())
    }
}

impl Display for Witness {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.attains {
            Some(value) => writeln!(f, "attains {} @{}", exact_text(value), numbers(&self.point))?,
            None => writeln!(f, "counterexample @{}", numbers(&self.point))?,
        }
        self.equations.iter().try_for_each(|equation| {
            let (radius, inverse) = (&equation.radius, numbers(&equation.inverse));
            writeln!(f, "equation {} {} {radius}{inverse}", equation.equality, equation.variable)
        })?;
        self.consequences.iter().try_for_each(|(equality, terms)| {
            writeln!(f, "follows {equality}{}", terms.iter().format(""))
        })
    }
}

impl Display for Equality {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Assumption(fact) => write!(f, "{fact}"),
            Self::Node(node, value) => write!(f, "node {node} {value}"),
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.facts.iter().try_for_each(|fact| write!(f, " {fact}"))?;
        write!(f, " : {} ;", self.coefficient.iter().format(" "))
    }
}

impl Display for Power {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let kind = if self.is_exponential { " exp" } else { "" };
        write!(f, " {}{kind} {} ;", self.exponent, self.expression.iter().format(" "))
    }
}

impl Display for Step {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Split { variable, at } => write!(f, "split {variable} {at}"),
            Self::Face(ends) => {
                let end =
                    |&(variable, upper)| format!("{variable} {}", if upper { "hi" } else { "lo" });
                write!(f, "face {}", ends.iter().map(end).format(" "))
            }
            Self::Range => f.write_str("range"),
            Self::Linear(Linear { multipliers, anchors, slopes, cleared, centred }) => {
                f.write_str("linear ")?;
                cleared.iter().try_for_each(|bound| write!(f, "cleared {} ", exact_text(bound)))?;
                if !centred.is_empty() {
                    write!(f, "centred {} ; ", centred.iter().format(" "))?;
                }
                write!(f, "{} @", multipliers.iter().format(" "))?;
                let mut slopes = slopes.iter();
                anchors.iter().try_for_each(|&anchor| match anchor {
                    NO_ANCHOR => f.write_str(" -"),
                    GIVEN_SLOPE => write!(f, " s{}", slopes.next().ok_or(std::fmt::Error)?),
                    position => write!(f, " {position}"),
                })
            }
            Self::Algebra(terms) => write!(f, "algebra{}", terms.iter().format("")),
            Self::Strict => f.write_str("strict"),
            &Self::Taylor(Taylor { fact, variable, upper, infinite, length, tame_logs }) => {
                let end =
                    [["lo", "hi"], ["-inf", "inf"]][usize::from(infinite)][usize::from(upper)];
                write!(
                    f,
                    "taylor {fact} {variable} {end} {length}{}",
                    if tame_logs { " log" } else { "" }
                )
            }
            Self::Case(Comparison { expression, bound, strict }) => {
                write!(
                    f,
                    "case {} {bound} {}",
                    relation(true, *strict),
                    expression.iter().format(" ")
                )
            }
            Self::Restate(facts) => write!(f, "restate {}", facts.iter().format(" ")),
            Self::Derive(Derive { variable, above, strict, children, surface }) => {
                let relation = relation(*above, *strict);
                write!(f, "derive {variable} {relation} {children} {}", surface.iter().format(" "))
            }
            Self::Logs(Logs { sides, strict }) => {
                let [left, right] = sides.each_ref().map(|side| side.iter().format(""));
                write!(f, "logs {}{left} than{right}", relation(true, *strict))
            }
        }
    }
}

impl Display for Postfix {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Number(value) => write!(f, "{value}"),
            Self::Node(node) => write!(f, "n{node}"),
            Self::Add => f.write_str("+"),
            Self::Multiply => f.write_str("*"),
            Self::Square => f.write_str("sq"),
        }
    }
}
