//! The audit of the steps printed in the proofs of the assignment lemma and of Theorem 1.1.
//!
//! Each step is a file of `claims/audit/`. No verdict is stored: each comes from the checker.

mod catalogue;
mod header;
mod item;

use std::time::Instant;

use itertools::{Itertools, chain};

use catalogue::{Entry, File, QUANTITIES, REGIONS, SECTIONS, TAILS};
pub(crate) use header::Method;
pub(crate) use item::Item;

use crate::claim::ClaimError;
use crate::exact::Rational;
use crate::prove::{Options, ProveError, Verdict};

#[derive(Debug, thiserror::Error)]
pub(crate) enum AuditError {
    #[error("the header of claims/audit/{0}.claim is malformed")]
    Header(&'static str),
    #[error(transparent)]
    Claim(#[from] ClaimError),
    #[error(transparent)]
    Prove(#[from] ProveError),
}

/// A step of the paper.
pub(crate) struct Step {
    pub section: &'static str,
    pub printed: Item,
    /// Further claims that the step's reduction needs.
    pub supports: Vec<Item>,
    pub repair: Option<Item>,
}

impl Step {
    /// The verdict on the step as printed.
    pub fn verdict(&self) -> Verdict {
        let supported = self.supports.iter().all(|item| item.verdict() == Verdict::Proved);
        if supported { self.printed.verdict() } else { Verdict::Undecided }
    }
}

pub(crate) struct Audit {
    pub steps: Vec<Step>,
    /// The ratio in each region, within a box; see [`Self::supremum`].
    pub regions: Vec<Item>,
    /// Upper bounds on the ratio outside that box.
    pub tails: Vec<Item>,
    pub quantities: Vec<Item>,
}

impl Audit {
    /// Decides every claim. The time limit is for all of them together.
    pub fn run(options: &Options) -> Result<Self, AuditError> {
        let start = Instant::now();
        let examine = |file: File| {
            let time_limit = options.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
            Item::examine(file, &Options { time_limit, ..options.clone() })
        };
        let all = |files: &[File]| files.iter().copied().map(examine).try_collect();
        let mut steps = Vec::new();
        for &(section, entries) in SECTIONS {
            for &Entry { claim, supports, repair } in entries {
                let (printed, supports) = (examine(claim)?, all(supports)?);
                let repair = repair.map(examine).transpose()?;
                steps.push(Step { section, printed, supports, repair });
            }
        }
        Ok(Self { steps, regions: all(REGIONS)?, tails: all(TAILS)?, quantities: all(QUANTITIES)? })
    }

    /// Every claim. One that supports several steps comes once for each.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        let steps = self.steps.iter();
        let steps = steps.flat_map(|step| chain!([&step.printed], &step.supports, &step.repair));
        chain!(steps, &self.regions, &self.tails, &self.quantities)
    }

    pub fn is_decided(&self) -> bool {
        self.items().all(|item| item.verdict() != Verdict::Undecided)
    }

    /// The ends of the ratio's supremum over a whole region. The box lies in the region, so its
    /// lower end stands; the box and the tails cover the region, so their largest upper end does.
    pub fn supremum<'a>(&'a self, region: &'a Item) -> [Option<&'a Rational>; 2] {
        let uppers: Option<Vec<_>> =
            chain!([region], &self.tails).map(|item| item.enclosure()[1]).collect();
        [region.enclosure()[0], uppers.and_then(|uppers| uppers.into_iter().max())]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn item(text: String) -> Result<Item, AuditError> {
        Item::examine(File { id: "test", text: text.leak() }, &Options::default())
    }

    fn verdict(header: &str, lines: &str) -> Verdict {
        let text = format!("# place: here\n# states: this\n{header}\nvar x in [0, 1]\n{lines}");
        item(text).unwrap().verdict()
    }

    #[test]
    fn a_verdict_passes_only_along_the_implication() {
        use Verdict::{Proved, Refuted, Undecided};
        for (header, if_true, if_false) in [
            ("", Proved, Refuted),
            ("# reduced: so\n", Proved, Undecided),
            ("# induction: so\n", Proved, Undecided),
            ("# instance: so\n", Undecided, Refuted),
        ] {
            assert_eq!(verdict(header, "show x <= 1"), if_true, "{header}");
            assert_eq!(verdict(header, "show x <= 1/2"), if_false, "{header}");
        }
    }

    #[test]
    fn a_vacuous_or_undefined_claim_decides_nothing() {
        assert_eq!(verdict("", "assume x >= 2\nshow x <= 1"), Verdict::Undecided);
        assert_eq!(verdict("", "show 1/x >= 0"), Verdict::Undecided);
    }

    #[test]
    fn a_step_needs_its_supports() {
        let show = |goal| item(format!("# place: a\n# states: b\n\nshow {goal}")).unwrap();
        let supports = vec![show("2 <= 1")];
        let step = Step { section: "", printed: show("1 <= 2"), supports, repair: None };
        assert_eq!(step.verdict(), Verdict::Undecided);
    }

    #[test]
    fn a_misspelt_or_second_method_is_an_error() {
        for extra in ["# reduce: so", "# reduced: so\n# instance: so"] {
            let result = item(format!("# place: a\n# states: b\n{extra}\n\nshow 1 <= 2"));
            assert!(matches!(result, Err(AuditError::Header(_))), "{extra}");
        }
    }
}
