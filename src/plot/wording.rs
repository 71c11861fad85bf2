//! A claim's own words, for the text of a figure, and its parts as claims of their own.
//!
//! The tape keeps neither an inequality's sides nor which assumption a fact came from. So a part is
//! cut from the text and parsed again. One that does not parse is left out of the figure.

use itertools::Itertools;

use super::draw::{Figure, Text};
use crate::claim::{Claim, Goal};
use crate::numbers::typeset::equals;

const KEYWORDS: [&str; 7] = ["const", "var", "let", "assume", "show", "maximize", "minimize"];

pub(super) struct Wording<'a> {
    claim: &'a Claim,
    /// Each statement's keyword, and the rest of it on one line. The last is the goal.
    statements: Vec<(&'static str, String)>,
}

impl<'a> Wording<'a> {
    pub fn of(claim: &'a Claim) -> Self {
        let mut statements: Vec<(&str, String)> = Vec::new();
        for line in claim.statements() {
            let word = line.split(|it| !is_in_name(it)).next().unwrap_or_default();
            match (KEYWORDS.into_iter().find(|&it| it == word), statements.last_mut()) {
                (Some(keyword), _) => {
                    statements.push((keyword, line[word.len()..].trim().to_owned()))
                }
                (None, Some((_, rest))) => *rest += &format!(" {line}"),
                (None, None) => {}
            }
        }
        Self { claim, statements }
    }

    pub fn is_supremum(&self) -> bool {
        matches!(self.claim.goal, Goal::Optimize { maximize: true, .. })
    }

    pub fn optimum(&self) -> &'static str {
        if self.is_supremum() { "supremum" } else { "infimum" }
    }

    /// The goal without its keyword.
    pub fn goal(&self) -> Text {
        Text::formula(self.statements.last().map_or("", |(_, rest)| rest))
    }

    /// The sides of a goal that is a chain of at `most` so many, each as the objective of a claim.
    pub fn sides(&self, most: usize) -> Vec<(Text, Claim)> {
        let Some(("show", goal)) = self.statements.last() else { return Vec::new() };
        let mut depth = 0;
        let sides = goal.split(|it| {
            depth += i32::from(it == '(') - i32::from(it == ')');
            depth == 0 && "<>=!≤≥⩽⩾≠".contains(it)
        });
        let sides = sides.map(str::trim).filter(|side| !side.is_empty()).collect_vec();
        let part = |side: &&str| self.part(self.statements.len() - 1, "maximize", side);
        let parts = (2..=most)
            .contains(&sides.len())
            .then(|| sides.iter().map(part).collect::<Option<_>>());
        parts.flatten().unwrap_or_default()
    }

    /// Each assumption, as the goal of a claim.
    pub fn assumptions(&self) -> impl Iterator<Item = (Text, Claim)> {
        let statements = self.statements.iter().enumerate();
        let assumptions = statements.filter(|(_, (keyword, _))| *keyword == "assume");
        assumptions.filter_map(|(position, (_, rest))| self.part(position, "show", rest))
    }

    /// States the constants that differ from the file's.
    pub fn note_settings(&self, figure: &mut Figure) {
        let settings = self.claim.settings().iter();
        let list = settings.map(|(name, value)| format!("{name} {}", equals(value))).join(", ");
        if !list.is_empty() {
            figure.note(&Text::plain("With ").then(Text::formula(&list)).then(Text::plain(".")));
        }
    }

    /// The definitions above the statement at `position`, with another goal.
    fn part(&self, position: usize, keyword: &str, goal: &str) -> Option<(Text, Claim)> {
        let above = self.statements[..position].iter().filter(|(keyword, _)| *keyword != "assume");
        let constants = above.clone().filter(|(keyword, _)| *keyword == "const");
        let names = constants.filter_map(|(_, rest)| rest.split(|it| !is_in_name(it)).next());
        let is_above = |(name, _): &&(String, _)| names.clone().any(|it| it == name);
        let settings = self.claim.settings().iter().filter(is_above).cloned().collect_vec();
        let text = above.map(|(keyword, rest)| format!("{keyword} {rest}\n")).join("");
        let claim = Claim::parse_with("", &format!("{text}{keyword} {goal}"), &settings).ok()?;
        Some((Text::formula(goal), claim))
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
