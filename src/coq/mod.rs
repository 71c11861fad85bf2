//! Exports a certificate as a theorem for Coq, with the checker of `coq/Checker`.
//!
//! None of this is trusted. Whoever reads the theorem relies on Coq's kernel alone.

mod defined;
mod evidence;
mod library;
mod plain;
mod read;
mod reified;
mod steps;
mod syntax;
mod terms;
mod theorem;

use std::borrow::Cow;

use itertools::Itertools;

use crate::certificate::proof::{Certificate, Rejection};
use evidence::Evidence;
pub(crate) use library::MAKEFILE_START;

/// What each theorem about Coq's real numbers rests on.
const CLASSICAL_AXIOMS: &str = include_str!("../../coq/axioms.txt");
/// The modules of Coq's library whose axioms specify the machine's numbers.
const PRIMITIVE_AXIOMS: [&str; 4] = ["FloatAxioms.*", "PrimFloat.*", "PrimInt63.*", "Uint63.*"];

/// The numbers that Coq computes with.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Numbers {
    /// Coq's own integers, which need no axiom.
    Standard,
    /// The machine's doubles and 63-bit integers.
    Primitive,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error("the checker in Coq does not cover {0}")]
    Uncovered(String),
    #[error("an export to Coq is limited to {0} {1}")]
    Limit(usize, &'static str),
    #[error(transparent)]
    Malformed(#[from] Rejection),
    #[error("the exporter cannot read this claim, though the checker can; please report it")]
    Misread,
}

/// A folder that stands alone.
pub(crate) struct Export {
    /// Each with its path in the folder.
    pub files: Vec<(String, Cow<'static, str>)>,
    /// The text of `Claim.v`, from the first definition to the end of the theorem.
    pub theorem: String,
}

impl Numbers {
    pub fn axioms(self) -> Vec<&'static str> {
        let more = if self == Self::Primitive { &PRIMITIVE_AXIOMS[..] } else { &[] };
        CLASSICAL_AXIOMS.lines().chain(more.iter().copied()).collect()
    }
}

/// The certificate need not be valid. If it is not, Coq rejects the result.
pub(crate) fn export(certificate: &Certificate, numbers: Numbers) -> Result<Export, ExportError> {
    let mut evidence = Evidence::new(numbers);
    let parts = certificate.sections.iter().map(|section| theorem::part(section, &mut evidence));
    let (statements, proofs): (Vec<_>, Vec<_>) = parts.process_results(|parts| parts.unzip())?;
    let theorem = theorem::text(&statements);
    let axioms = match numbers {
        Numbers::Standard => "the four classical axioms of the real numbers",
        Numbers::Primitive => "the classical axioms, and those of primitive floats and integers",
    };
    let claim = format!(
        "(** Written by [rkz export]. [make] has Coq check it. As [make axioms] shows, it rests on\n    \
         {axioms}. *)\n\n\
         Require Evidence.\nFrom Coq Require Import Reals.\nOpen Scope R_scope.\n\n\
         {theorem}\nProof. exact {}. Qed.\n",
        theorem::conjunction(proofs)
    );
    let mut files = library::files();
    files.extend([("Evidence.v".into(), evidence.text().into()), ("Claim.v".into(), claim.into())]);
    Ok(Export { files, theorem })
}
