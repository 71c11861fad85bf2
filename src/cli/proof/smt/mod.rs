//! `rkz prove` on a script in SMT-LIB.

use std::path::Path;

use serde_json::json;

use super::prove::{leaves, to_json};
use super::{SearchArgs, Source, report};
use crate::check::proof::Finding;
use crate::claim::Claim;
use crate::cli::{CliError, Status, output};
use crate::numbers::shortest;
use crate::prove::{Verdict, prove};
use crate::smt::{Translation, translate};

/// The claim that the script's assertions have no model.
pub(super) fn claim(source: &Source) -> Result<Claim, CliError> {
    Ok(read(source)?.0)
}

fn read(Source { name, text, .. }: &Source) -> Result<(Claim, Vec<String>), CliError> {
    let Translation { claim, names } = translate(name, text)?;
    Ok((Claim::parse(&format!("{name}, as a claim"), &claim)?, names))
}

pub(super) fn answer(
    source: &Source,
    search: &SearchArgs,
    certificate: Option<&Path>,
    json: bool,
) -> Result<Status, CliError> {
    let (claim, names) = &read(source)?;
    let outcome = &prove(claim, &search.start()?)?;
    let finding = outcome.established().map(|established| established.finding());
    // SMT-LIB gives x/0 some value, so such a point is neither a model nor ruled out.
    if let Some(Finding::Refuted { witness, undefined: true, .. }) = finding {
        let reason =
            format!("a quotient or a root is undefined at {}", report::point(claim, witness, true));
        super::save(certificate, None)?;
        if json {
            output::print_json(
                &json!({ "verdict": "undecided", "leaves": 0, "smt": "unknown", "undecided": { "reason": reason } }),
            );
        } else {
            say!(
                "unknown\nundecided: {reason}; assert that the divisor is not zero, or the radicand not negative"
            );
        }
        return Ok(Status::Undecided);
    }
    super::save(certificate, outcome.certificate())?;
    let answer = match outcome.verdict() {
        Verdict::Proved => "unsat",
        Verdict::Refuted => "sat",
        Verdict::Undecided => "unknown",
    };
    let mut object = to_json(claim, outcome);
    object["smt"] = json!(answer);
    if let Some(Finding::Refuted { witness, .. }) = finding {
        object["witness"] = names
            .iter()
            .zip(witness)
            .map(|(name, value)| (name.clone(), json!(value.to_string())))
            .collect();
    }
    match (finding, outcome.undecided()) {
        _ if json => output::print_json(&object),
        (Some(Finding::Refuted { witness, .. }), _) => {
            say!("{answer}\nrefuted: the assertions hold at this point, checked exactly");
            names
                .iter()
                .zip(witness)
                .for_each(|(name, value)| say!("  {name} = {}", shortest(value)));
        }
        (_, Some(undecided)) => {
            say!("{answer}\nundecided");
            report::print_undecided(claim, undecided);
        }
        _ => say!(
            "{answer}\nproved: no point satisfies the assertions; checked {}",
            report::leaves(leaves(outcome))
        ),
    }
    Ok(outcome.verdict().into())
}
