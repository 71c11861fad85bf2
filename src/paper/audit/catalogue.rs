//! Which claim files make up the audit, in the paper's order.

use super::Kind;

/// A file of `claims/audit/`.
#[derive(Clone, Copy)]
pub(super) struct File {
    pub id: &'static str,
    pub text: &'static str,
}

/// A step of the paper.
pub(super) struct Entry {
    pub claim: File,
    /// Further claims that the step's reduction needs.
    pub supports: &'static [File],
    pub repair: Option<File>,
    /// How it counts, should the checker refute it.
    pub kind: Option<Kind>,
}

macro_rules! claim {
    ($id:expr) => {
        File { id: $id, text: include_str!(concat!("../../../claims/audit/", $id, ".claim")) }
    };
}

macro_rules! step {
    ($id:literal $(, needs $($support:literal),+)?) => {
        Entry {
            claim: claim!($id),
            supports: &[$($(claim!($support)),+)?],
            repair: None,
            kind: None,
        }
    };
    ($id:literal, repaired as $kind:ident) => {
        Entry {
            repair: Some(claim!(concat!($id, "-repair"))),
            kind: Some(Kind::$kind),
            ..step!($id)
        }
    };
}

/// The steps, under their headings.
pub(super) const SECTIONS: &[(&str, &[Entry])] = &[
    (
        "The setting",
        &[
            step!("triangle"),
            step!("projection"),
            step!("mirror", repaired as Misprint),
            step!("rotation-keeps"),
            step!("rotation-nearer"),
        ],
    ),
    (
        "Case 1",
        &[
            step!("case1-midpoint"),
            step!("case1-sigma"),
            step!("case1-1"),
            step!("case1-2"),
            step!("case1-3", repaired as Error),
        ],
    ),
    (
        "Case 2, region R1",
        &[
            step!("cos-theta", repaired as Error),
            step!("observation"),
            step!("r1-radius"),
            step!("r1-1"),
            step!("r1-2"),
            step!("r1-3"),
            step!("r1-4"),
            step!("r1-5", repaired as Consequence),
            step!("r1-6", repaired as Error),
            step!("r1-7"),
            step!("r1-8"),
            step!("r1-9", repaired as Misprint),
            step!("r1-outer-1"),
            step!("r1-outer-2"),
            step!("r1-outer-3"),
            step!("r1-outer-4"),
        ],
    ),
    (
        "Case 2, region R2",
        &[
            step!("r2-radius"),
            step!("r2-nearest", needs "r2-nearest-weights"),
            step!("r2-1"),
            step!("r2-2", needs "r2-2-turn"),
            step!("r2-3"),
            step!("r2-4", repaired as Consequence),
            step!("r2-5"),
            step!("r2-6"),
        ],
    ),
    (
        "Case 2, region R3",
        &[
            step!("r3-sagitta"),
            step!("r3-chord"),
            step!("r3-half"),
            step!("r3-distance"),
            step!("r3-1", repaired as Misprint),
            step!("r3-2"),
            step!("r3-3", repaired as Error),
            step!("r3-4"),
        ],
    ),
    (
        "Case 2, region R4",
        &[
            step!("r4-1"),
            step!("r4-inner-1"),
            step!("r4-inner-2"),
            step!("r4-outer-1"),
            step!("r4-outer-2", repaired as Misprint),
        ],
    ),
    (
        "The conclusion of the lemma",
        &[
            step!("conclusion", repaired as Misprint),
            step!("gamma", needs "gamma-case1", "gamma-tails"),
            step!("lemma", needs "gamma-case1", "gamma-tails"),
        ],
    ),
    (
        "Theorem 1.1",
        &[
            step!("near-1"),
            step!("near-2", repaired as Error),
            step!("far-share", repaired as Consequence),
            step!("near-cost", repaired as Misprint),
            step!("far-cost", repaired as Consequence),
            step!("power-mean"),
            step!("bernoulli"),
            step!("chain-1"),
            step!("chain-2", repaired as Consequence),
            step!("chain-3"),
            step!("chain-4"),
            step!("chain-5"),
            step!("chain-6"),
            step!("chain-7"),
            step!("chain-8"),
            step!("eps1-worst-z"),
            step!("eps1-bound"),
            step!("eps1-value", repaired as Misprint),
            step!("eta"),
            step!("subsets", repaired as Error),
        ],
    ),
];

/// Readings and unstated steps that a reader might rely on, and should not. None is a printed step.
pub(super) const REMARKS: &[Entry] = &[
    Entry { kind: Some(Kind::Remark), ..step!("candidates") },
    step!("definition", repaired as Remark),
    step!("far-domain", repaired as Remark),
];

/// The supremum of the ratio in each region, over |p| ≤ 2 and |b′| ≤ 4.
pub(super) const REGIONS: &[File] = &[
    claim!("region-case1"),
    claim!("region-r1-inner"),
    claim!("region-r1-outer"),
    claim!("region-r2"),
    claim!("region-r3"),
    claim!("region-r4-inner"),
    claim!("region-r4-outer"),
];

/// Upper bounds on the ratio outside that box, in every region.
pub(super) const TAILS: &[File] = &[claim!("tail-client"), claim!("tail-facility")];

/// Other numbers that the paper bounds.
pub(super) const QUANTITIES: &[File] = &[
    claim!("r3-least-distance"),
    claim!("printed-bound"),
    claim!("repaired-bound"),
    claim!("eta-at-0.002"),
    claim!("eta-at-0.0022"),
];
