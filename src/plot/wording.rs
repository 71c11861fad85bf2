//! A claim's own words, for the text of a figure.

use itertools::Itertools;

use super::draw::{Figure, Text};
use crate::claim::{Claim, Goal};
use crate::numbers::typeset::equals;

pub(super) struct Wording<'a>(&'a Claim);

impl<'a> Wording<'a> {
    pub fn of(claim: &'a Claim) -> Self {
        Self(claim)
    }

    pub fn is_supremum(&self) -> bool {
        matches!(self.0.goal, Goal::Optimize { maximize: true, .. })
    }

    /// The goal without its keyword.
    pub fn objective(&self) -> Text {
        let goal = self.0.statements().pop().unwrap_or_default();
        Text::formula(goal.trim_start_matches(|c: char| c.is_ascii_alphabetic()).trim_start())
    }

    /// States the constants that differ from the file's.
    pub fn note_settings(&self, figure: &mut Figure) {
        let settings = self.0.settings().iter();
        let list = settings.map(|(name, value)| format!("{name} {}", equals(value))).join(", ");
        if !list.is_empty() {
            figure.note(&Text::plain("With ").then(Text::formula(&list)).then(Text::plain(".")));
        }
    }
}
