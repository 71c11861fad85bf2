//! The comments at the top of an audit claim, which tie it to the paper.
//!
//! Each is `# key: text`, continued on lines that start with `#   `. A blank line ends them.

use super::AuditError;
use super::catalogue::File;
use crate::prove::Verdict;

/// How a claim relates to the statement that it stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// The claim is the statement.
    Direct,
    /// The claim implies the statement, by an argument on paper.
    Reduced,
    /// The claim is the step of an induction whose base is immediate.
    Induction,
    /// The statement implies the claim.
    Instance,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::Reduced => "reduced by hand",
            Self::Induction => "induction step",
            Self::Instance => "special case",
        }
    }

    /// What a verdict on the claim says about the statement. An implication carries a proof in
    /// one direction only, and a counterexample only in the other.
    pub(super) fn carry(self, verdict: Verdict) -> Verdict {
        match (self, verdict) {
            (Self::Reduced | Self::Induction, Verdict::Refuted)
            | (Self::Instance, Verdict::Proved) => Verdict::Undecided,
            _ => verdict,
        }
    }
}

pub(crate) struct Header {
    /// Where in the paper the statement stands.
    pub place: String,
    /// The statement, in the paper's notation.
    pub states: String,
    pub method: Method,
    /// The reduction, the induction or the special case, in words.
    pub argument: Option<String>,
    pub note: Option<String>,
    /// For an objective: the paper's bound on it, as an expression in the claim's constants.
    pub bound: Option<String>,
}

impl Header {
    pub(super) fn read(file: File) -> Result<Self, AuditError> {
        let malformed = || AuditError::Header(file.id);
        let lines: Vec<_> = file.text.lines().take_while(|line| !line.is_empty()).collect();
        let unfolded = lines.join("\n").replace("\n#   ", " ");
        let (mut place, mut states, mut note, mut bound) = (None, None, None, None);
        let (mut method, mut argument) = (Method::Direct, None);
        for line in unfolded.lines() {
            let (key, text) = line.split_once(": ").ok_or_else(malformed)?;
            let mut argued = |by| {
                method = by;
                argument.replace(text.to_owned())
            };
            let earlier = match key {
                "# place" => place.replace(text.to_owned()),
                "# states" => states.replace(text.to_owned()),
                "# note" => note.replace(text.to_owned()),
                "# bound" => bound.replace(text.to_owned()),
                "# reduced" => argued(Method::Reduced),
                "# induction" => argued(Method::Induction),
                "# instance" => argued(Method::Instance),
                _ => return Err(malformed()),
            };
            if earlier.is_some() {
                return Err(malformed());
            }
        }
        let (place, states) = place.zip(states).ok_or_else(malformed)?;
        Ok(Self { place, states, method, argument, note, bound })
    }
}
