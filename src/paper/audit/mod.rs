//! The audit of the steps printed in the proofs of the assignment lemma and of Theorem 1.1.
//!
//! Each step is a file of `claims/audit/`. No verdict is stored: each comes from the checker.

mod catalogue;
mod header;
mod item;

use std::time::Instant;

use itertools::{Itertools, chain};

use catalogue::{Entry, File, QUANTITIES, REGIONS, REMARKS, SECTIONS, TAILS};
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

/// What it means for the paper that a statement is false. This is a judgement, not a checked fact.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The reasoning has a small error of its own.
    Error,
    /// A slip of the pen, a wrong relation sign or a rounding: what is meant is right.
    Misprint,
    /// It inherits or repeats an earlier error or misprint.
    Consequence,
    /// The paper prints no such step.
    Remark,
}

impl Kind {
    pub const FAILURES: [Self; 3] = [Self::Error, Self::Misprint, Self::Consequence];

    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Misprint => "misprint",
            Self::Consequence => "consequence",
            Self::Remark => "remark",
        }
    }
}

/// A step of the paper, or a remark.
pub(crate) struct Step {
    pub section: &'static str,
    pub printed: Item,
    /// Further claims that the step's reduction needs.
    pub supports: Vec<Item>,
    pub repair: Option<Item>,
    kind: Option<Kind>,
}

impl Step {
    /// The verdict on the step as printed.
    pub fn verdict(&self) -> Verdict {
        let supported = self.supports.iter().all(|item| item.verdict() == Verdict::Proved);
        if supported { self.printed.verdict() } else { Verdict::Undecided }
    }

    /// The kind of failure, once the checker has refuted the step.
    pub fn kind(&self) -> Option<Kind> {
        self.kind.filter(|_| self.verdict() == Verdict::Refuted)
    }
}

pub(crate) struct Audit {
    pub steps: Vec<Step>,
    pub remarks: Vec<Step>,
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
        let step = |section, &Entry { claim, supports, repair, kind }| {
            let (printed, supports) = (examine(claim)?, all(supports)?);
            let repair = repair.map(examine).transpose()?;
            Ok::<_, AuditError>(Step { section, printed, supports, repair, kind })
        };
        let steps = SECTIONS
            .iter()
            .flat_map(|&(section, entries)| entries.iter().map(move |entry| step(section, entry)));
        Ok(Self {
            steps: steps.try_collect()?,
            remarks: REMARKS.iter().map(|entry| step("Remarks", entry)).try_collect()?,
            regions: all(REGIONS)?,
            tails: all(TAILS)?,
            quantities: all(QUANTITIES)?,
        })
    }

    /// The steps, and then the remarks.
    pub fn statements(&self) -> impl Iterator<Item = &Step> {
        chain(&self.steps, &self.remarks)
    }

    /// How many steps have this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.steps.iter().filter(|step| step.verdict() == verdict).count()
    }

    /// How many steps fail in this way.
    pub fn count_kind(&self, kind: Kind) -> usize {
        self.steps.iter().filter(|step| step.kind() == Some(kind)).count()
    }

    /// Whether every step holds or has a repair that does. The lemma and the theorem's
    /// constant are steps without a repair, so then they hold.
    pub fn theorem_stands(&self) -> bool {
        self.steps.iter().all(|step| match step.verdict() {
            Verdict::Proved => true,
            Verdict::Refuted => step.repair.as_ref().map(Item::verdict) == Some(Verdict::Proved),
            Verdict::Undecided => false,
        })
    }

    /// Every claim. One that supports several steps comes once for each.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        let steps = self.statements();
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
        let step =
            Step { section: "", printed: show("1 <= 2"), supports, repair: None, kind: None };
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
