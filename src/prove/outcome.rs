//! What the prover answers.

use std::fmt;

use crate::check::proof::{Established, Finding};
use crate::exact::Rational;

/// The three answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The checker has replayed a proof. For an objective: an enclosure to the digits asked for.
    Proved,
    /// The checker has verified a counterexample.
    Refuted,
    /// Neither was found within the limits.
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Undecided => "undecided",
        })
    }
}

/// Why a search stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit.
    Time,
    /// The limit on boxes.
    Boxes,
    /// A box stayed open at the highest precision.
    Precision,
    /// Points were found in floating point, but none could be verified.
    NoRationalPoint,
    /// The job was cancelled.
    Interrupted,
    /// The objective kept growing, with no bound in sight.
    Unbounded,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "the time limit was reached",
            Self::Boxes => "the limit on boxes was reached",
            Self::Precision => "the limit on precision was reached",
            Self::Interrupted => "the search was interrupted",
            Self::Unbounded => "the objective seems to be unbounded",
            Self::NoRationalPoint => {
                "points were found in floating point, but none could be verified exactly"
            }
        })
    }
}

/// Where a search stood when it stopped. None of this is checked.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Undecided {
    /// Why it stopped.
    pub limit: Limit,
    /// The line of the claim that it was working on.
    pub line: usize,
    /// Whether the open question is if that line is defined.
    pub definedness: bool,
    /// How many boxes it examined.
    pub examined: usize,
    /// How many are still open.
    pub open: usize,
    /// A box around all the open boxes: the two ends for each variable.
    pub hull: Vec<[Rational; 2]>,
    /// The most doubtful open box.
    pub worst: Vec<[Rational; 2]>,
    /// Which ends of `hull` are really infinite. The number that stands there means nothing.
    pub hull_is_infinite: Vec<[bool; 2]>,
    /// The same for `worst`.
    pub worst_is_infinite: Vec<[bool; 2]>,
    /// A point near `worst` at which the claim seems to have no room to spare.
    pub tight: Option<Vec<Rational>>,
}

/// The result of [`prove`](super::prove).
#[derive(Debug, Clone)]
pub struct Outcome {
    pub(super) checked: Option<(Established, String)>,
    pub(super) undecided: Option<Undecided>,
    /// Whether the checker has verified a point at which the assumptions hold.
    pub(crate) satisfiable: bool,
}

impl Outcome {
    /// The answer. Anything but `Undecided` rests on [`Self::established`].
    pub fn verdict(&self) -> Verdict {
        match self.established().map(Established::finding) {
            Some(Finding::Refuted { .. }) => Verdict::Refuted,
            Some(_) if self.undecided.is_none() => Verdict::Proved,
            _ => Verdict::Undecided,
        }
    }

    /// What the checker has established. An undecided objective may still have bounds.
    pub fn established(&self) -> Option<&Established> {
        self.checked.as_ref().map(|checked| &checked.0)
    }

    /// The certificate that the checker replayed.
    pub fn certificate(&self) -> Option<&str> {
        self.checked.as_ref().map(|checked| checked.1.as_str())
    }

    /// Where the search stood, if the verdict is `Undecided`.
    pub fn undecided(&self) -> Option<&Undecided> {
        self.undecided.as_ref()
    }
}
