//! **Trusted.** The certificate of a claim, as specified in `docs/spec/proof-certificates.md`.

mod read;
mod rejection;
mod words;
mod write;

pub(crate) use read::read;
pub(crate) use rejection::Reason;
pub use rejection::Rejection;

use crate::claim::{Claim, Node, Target};
use crate::exact::Rational;

/// The first line of a certificate, before the version.
pub(crate) const SIGNATURE: &str = "rkz proof";
/// The latest version. Each version only adds to the one before.
const VERSION: u32 = 2;
/// The line after a claim's text. It is not a statement, so no claim holds it.
const CLAIM_END: &str = "end claim";

/// The most bytes in a certificate.
pub(crate) const MAX_CERTIFICATE_BYTES: usize = 1 << 30;
/// The highest precision, in bits.
pub(crate) const MAX_PRECISION: u32 = 4096;
/// An anchor is a position in a range, from 0 at its lower end to 2^`ANCHOR_BITS` at its upper.
pub(crate) const ANCHOR_BITS: u32 = 10;
/// In place of an anchor, this asks for the node's range rather than a plane.
pub(crate) const NO_ANCHOR: u16 = (1 << ANCHOR_BITS) + 1;
/// In place of an anchor, this takes one of the step's slopes. At a kink no position fixes it.
pub(crate) const GIVEN_SLOPE: u16 = NO_ANCHOR + 1;

#[derive(Debug, Clone)]
pub(crate) struct Certificate {
    pub theorem: Option<Theorem>,
    pub sections: Vec<Section>,
}

/// Names a statement that the sections make up together.
#[derive(Debug, Clone)]
pub(crate) struct Theorem {
    pub name: String,
    /// Named lists of numbers, which the theorem interprets.
    pub given: Vec<(String, Vec<Rational>)>,
}

/// A claim and the evidence about it. A `line` is a place in the text, or 0 if never read.
#[derive(Debug, Clone)]
pub(crate) struct Section {
    pub line: usize,
    pub claim: Claim,
    pub precision: u32,
    pub trees: Vec<Tree>,
    pub witness: Option<Witness>,
}

/// Shows that a target's problem has no solution.
#[derive(Debug, Clone)]
pub(crate) struct Tree {
    pub line: usize,
    pub target: Target,
    /// In preorder, the lower side of a split first.
    pub steps: Vec<Step>,
}

#[derive(Debug, Clone)]
pub(crate) enum Step {
    /// Cuts the box in two.
    Split { variable: usize, at: Rational },
    /// Fixes each variable at its upper (`true`) or lower end, by monotonicity.
    Face(Vec<(usize, bool)>),
    /// Closes the box: some fact fails throughout.
    Range,
    /// Closes the box: a weighted sum of the margins is negative throughout.
    Linear(Linear),
    /// Closes the box: terms that would add up to something positive are identically zero.
    Algebra(Vec<Term>),
    /// Closes the box: some fact fails, once it is counted which ends of ranges are not reached.
    Strict,
    /// A series shows that a fact fails off one face. That face is left, unless it is at infinity.
    Taylor(Taylor),
    /// Leaves the box where a comparison holds, and where it fails.
    Case(Comparison),
    /// Keeps just these facts, and writes them more simply.
    Restate(Vec<usize>),
    /// Leaves the last fact on a surface, the sign of its derivative, and what it takes to get there.
    Derive(Derive),
    /// Leaves each base where it is not positive, and the comparison holding and failing.
    Logs(Logs),
}

/// One product of powers is at least another, or above it; and so is its logarithm.
#[derive(Debug, Clone)]
pub(crate) struct Logs {
    pub sides: [Vec<Power>; 2],
    pub strict: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Power {
    pub exponent: Rational,
    /// Whether the base is the exponential of the polynomial, rather than the polynomial itself.
    pub is_exponential: bool,
    pub expression: Vec<Postfix>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Taylor {
    pub fact: usize,
    pub variable: usize,
    /// Whether the series is about the variable's upper end, and whether that end is infinite.
    pub upper: bool,
    pub infinite: bool,
    /// How many terms are kept.
    pub length: usize,
    /// Whether a logarithm of the distance is bounded by a small power of it.
    pub tame_logs: bool,
}

/// A polynomial in the nodes is at least `bound`, or above it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Comparison {
    pub expression: Vec<Postfix>,
    pub bound: Rational,
    pub strict: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Derive {
    pub variable: usize,
    /// Whether the variable lies above the surface, and whether it lies off it.
    pub above: bool,
    pub strict: bool,
    pub children: usize,
    /// The variable's value on the surface, as a polynomial in the nodes.
    pub surface: Vec<Postfix>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Linear {
    /// One for each fact.
    pub multipliers: Vec<Rational>,
    /// One for each operand of a nonlinear node.
    pub anchors: Vec<u16>,
    /// One for each anchor that is [`GIVEN_SLOPE`].
    pub slopes: Vec<Rational>,
    /// The last fact is about a quotient. Take it with this bound, and times the divisor.
    pub cleared: Option<Rational>,
    /// The nodes whose ranges are first cut down to their centred forms.
    pub centred: Vec<Node>,
}

/// A coefficient times the margins of any number of facts.
#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub facts: Vec<usize>,
    /// A polynomial in the nodes, in postfix notation.
    pub coefficient: Vec<Postfix>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Postfix {
    Number(Rational),
    Node(Node),
    Add,
    Multiply,
    Square,
}

/// A point of the domain that shows something.
#[derive(Debug, Clone, Default)]
pub(crate) struct Witness {
    pub line: usize,
    /// The objective is at least this good at the point. With `None` the point refutes the claim.
    pub attains: Option<Rational>,
    pub point: Vec<Rational>,
    /// With these, the point that is meant is a solution of equations close to `point`.
    pub equations: Vec<Equation>,
    /// More equations that hold there, each a sum of multiples of those.
    pub consequences: Vec<(Equality, Vec<Term>)>,
}

/// Says that a node of the claim has a rational value.
#[derive(Debug, Clone)]
pub(crate) enum Equality {
    /// The node and the bound of this assumption.
    Assumption(usize),
    Node(Node, Rational),
}

/// An equality, and a variable that may move to make it hold.
#[derive(Debug, Clone)]
pub(crate) struct Equation {
    pub equality: Equality,
    pub variable: usize,
    pub radius: Rational,
    /// This variable's row of an approximate inverse of the equations' Jacobian.
    pub inverse: Vec<Rational>,
}

impl Step {
    /// How many boxes the step leaves open.
    pub fn children(&self) -> usize {
        match self {
            Self::Split { .. } | Self::Case(_) => 2,
            Self::Face(_) | Self::Restate(_) => 1,
            Self::Taylor(taylor) => usize::from(!taylor.infinite),
            Self::Derive(derive) => derive.children,
            Self::Logs(logs) => {
                2 + logs.sides.iter().flatten().filter(|it| !it.is_exponential).count()
            }
            _ => 0,
        }
    }

    /// Whether the step only divides or rewrites the problem, and excludes no point itself.
    pub fn is_structural(&self) -> bool {
        use Step::{Case, Derive, Logs, Restate, Split};
        matches!(self, Split { .. } | Case(_) | Restate(_) | Derive(_) | Logs(_))
    }
}

impl Section {
    /// The first version of the format that can hold the section.
    pub fn version(&self) -> u32 {
        use Step::{Algebra, Face, Linear, Range, Split};
        let is_first = |step: &Step| match step {
            Linear(leaf) => leaf.centred.is_empty(),
            _ => matches!(step, Split { .. } | Face(_) | Range | Algebra(_)),
        };
        let is_first_witness = |witness: &Witness| {
            let fits = |it: &Equation| {
                witness.attains.is_some() && matches!(it.equality, Equality::Assumption(_))
            };
            witness.consequences.is_empty() && witness.equations.iter().all(fits)
        };
        let steps = self.trees.iter().flat_map(|tree| &tree.steps).all(is_first);
        if steps && !self.claim.is_extended && self.witness.iter().all(is_first_witness) {
            1
        } else {
            2
        }
    }

    /// The bound on the objective that the first such tree is to prove.
    pub fn outer_bound(&self) -> Option<&Rational> {
        self.trees.iter().find_map(|tree| match &tree.target {
            Target::Bound(bound) => Some(bound),
            _ => None,
        })
    }

    pub fn leaves(&self) -> usize {
        self.trees.iter().flat_map(|tree| &tree.steps).filter(|step| step.children() == 0).count()
    }
}
