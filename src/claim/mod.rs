//! **Trusted.** The claim language: what is being stated.
//!
//! A claim becomes a tape of operations with shared subterms, and then a few problems, each of
//! which says that no point of a box satisfies some facts.

#![forbid(unsafe_code)]

mod builder;
mod error;
mod fact;
mod functions;
mod problem;
mod syntax;
mod tape;

pub(crate) use builder::{Builder, Built, Linear};
pub use error::ClaimError;
pub(crate) use error::Fault;
pub(crate) use fact::Fact;
pub(crate) use functions::MAX_EXPONENT;
pub(crate) use problem::{Problem, Quotient, Target};
pub(crate) use syntax::{KEYWORDS, Lexer, Token};
pub(crate) use tape::{Binary, Node, Op, Unary};

use crate::exact::Rational;

/// The most bytes in a claim.
pub(crate) const MAX_CLAIM_BYTES: usize = 1 << 20;

/// A parsed claim: variables in a box, assumptions, and a goal.
#[derive(Debug, Clone)]
pub struct Claim {
    text: String,
    settings: Vec<(String, Rational)>,
    /// Whether the text goes beyond the language of version 1 of the certificate.
    pub(crate) is_extended: bool,
    /// For an export: each exponent that was read, with its value if it was taken as a rational.
    pub(crate) exponents: Vec<Option<Rational>>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) tape: Vec<Op<Rational>>,
    pub(crate) assumptions: Vec<Fact<Rational>>,
    /// Every way in which a line could be undefined, in the order of reading.
    pub(crate) guards: Vec<Guard>,
    pub(crate) goal: Goal,
    pub(crate) goal_line: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub name: String,
    /// The lower and upper end. An irrational end is rounded outward and also assumed, an open
    /// one is also assumed, and an infinite one is missing.
    pub range: [Option<Rational>; 2],
}

/// One side of a box: its lower and upper end, unless they are infinite.
pub(crate) type Side<'a> = [Option<&'a Rational>; 2];

/// A way for an operation to be undefined. It must not occur where the assumptions above it hold.
#[derive(Debug, Clone)]
pub(crate) struct Guard {
    /// Where the enclosing `if`s take the operation's branch.
    pub path: Vec<Fact<Rational>>,
    /// Where the operation is undefined.
    pub denial: Vec<Fact<Rational>>,
    /// How many of the claim's assumptions stand above the line.
    pub assumptions: usize,
    pub line: usize,
}

#[derive(Debug, Clone)]
pub(crate) enum Goal {
    /// Parts that must all hold, such as the two halves of an equation. Each is given by the facts
    /// that together deny it.
    Show(Vec<Vec<Fact<Rational>>>),
    Optimize {
        node: Node,
        maximize: bool,
    },
}

impl Claim {
    /// Parses a claim. `name` stands for its file in error messages.
    pub fn parse(name: &str, text: &str) -> Result<Self, ClaimError> {
        Self::parse_with(name, text, &[])
    }

    /// Parses a claim, with other values for some of its constants.
    pub fn parse_with(
        name: &str,
        text: &str,
        settings: &[(String, Rational)],
    ) -> Result<Self, ClaimError> {
        syntax::parse(name, text.strip_prefix('\u{feff}').unwrap_or(text), settings)
    }

    /// The text as it was given.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The constants that were overridden, with their values.
    pub fn settings(&self) -> &[(String, Rational)] {
        &self.settings
    }

    /// The lines that state something, without comments and with single spaces.
    pub(crate) fn statements(&self) -> Vec<String> {
        let code = self.text.lines().map(|line| line.split('#').next().unwrap_or(line));
        let tidy = code.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        tidy.filter(|line| !line.is_empty()).collect()
    }

    /// The names of the variables, in the order of a witness.
    pub fn variable_names(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().map(|variable| variable.name.as_str())
    }

    /// The box of the variables.
    pub(crate) fn domain(&self) -> Vec<Side<'_>> {
        self.variables
            .iter()
            .map(|variable| variable.range.each_ref().map(Option::as_ref))
            .collect()
    }
}
