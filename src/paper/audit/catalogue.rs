//! Which claim files make up the audit, in the paper's order.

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
}

macro_rules! claim {
    ($id:expr) => {
        File { id: $id, text: include_str!(concat!("../../../claims/audit/", $id, ".claim")) }
    };
}

macro_rules! step {
    ($id:literal $(, needs $($support:literal),+)?) => {
        Entry { claim: claim!($id), supports: &[$($(claim!($support)),+)?], repair: None }
    };
    ($id:literal, with repair) => {
        Entry { claim: claim!($id), supports: &[], repair: Some(claim!(concat!($id, "-repair"))) }
    };
}

/// The steps, under their headings.
pub(super) const SECTIONS: &[(&str, &[Entry])] = &[
    (
        "The setting",
        &[
            step!("triangle"),
            step!("projection"),
            step!("mirror", with repair),
            step!("definition", with repair),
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
            step!("case1-3", with repair),
        ],
    ),
    (
        "Case 2, region R1",
        &[
            step!("cos-theta", with repair),
            step!("observation"),
            step!("r1-radius"),
            step!("r1-1"),
            step!("r1-2", needs "r1-2-corner"),
            step!("r1-3"),
            step!("r1-4"),
            step!("r1-5", with repair),
            step!("r1-6", with repair),
            step!("r1-7"),
            step!("r1-8"),
            step!("r1-9", with repair),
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
            step!("r2-4", with repair),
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
            step!("r3-1", with repair),
            step!("r3-2"),
            step!("r3-3", with repair),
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
            step!("r4-outer-2", with repair),
        ],
    ),
    (
        "The conclusion of the lemma",
        &[
            step!("conclusion", with repair),
            step!("gamma", needs "gamma-case1", "gamma-tails"),
            step!("far-domain", with repair),
            step!("lemma", needs "gamma-case1", "gamma-tails"),
        ],
    ),
    (
        "Theorem 1.1",
        &[
            step!("near-1"),
            step!("near-2", with repair),
            step!("far-share", with repair),
            step!("near-cost", with repair),
            step!("far-cost", with repair),
            step!("power-mean"),
            step!("bernoulli"),
            step!("chain-1"),
            step!("chain-2", with repair),
            step!("chain-3"),
            step!("chain-4"),
            step!("chain-5"),
            step!("chain-6"),
            step!("chain-7"),
            step!("chain-8"),
            step!("eps1-worst-z", needs "eps1-worst-z-range"),
            step!("eps1-bound", needs "eps1-worst-z-range"),
            step!("eps1-value"),
            step!("eta"),
            step!("subsets", with repair),
        ],
    ),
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
