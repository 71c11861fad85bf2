//! `rkz export --coq`.

use std::path::Path;

use serde_json::json;

use super::read_text;
use crate::certificate::proof::{self, Certificate, MAX_CERTIFICATE_BYTES, Rejection};
use crate::certificate::solution;
use crate::check::proof::replay_single;
use crate::cli::{CliError, Status, output};
use crate::coq::{Export, ExportError, MAKEFILE_START, Numbers, export};
use crate::paper::replay_theorem;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Args {
    /// Let Coq compute with the machine's numbers: faster, but the theorem rests on their axioms too
    #[arg(long, conflicts_with = "smt2")]
    primitive: bool,
    /// Do not replay the certificate first; leave it to Coq alone
    #[arg(long, conflicts_with = "smt2")]
    no_check: bool,
}

pub(super) fn run(args: &Args, file: &Path, folder: &Path, json: bool) -> Result<Status, CliError> {
    let (text, name) = (read_text(file, MAX_CERTIFICATE_BYTES, "a certificate")?, file.display());
    if text.starts_with(solution::SIGNATURE) {
        return Err(CliError::Usage(format!(
            "{name}: the checker in Coq does not cover clustering solutions"
        )));
    } else if !text.trim_start().starts_with(proof::SIGNATURE) {
        let advice = "--coq takes what `rkz prove FILE -o CERT` or `rkz certify -o CERT` writes";
        return Err(CliError::Usage(format!("{name} is not a certificate; {advice}")));
    }
    let numbers = if args.primitive { Numbers::Primitive } else { Numbers::Standard };
    let certificate =
        proof::read(&text).and_then(|it| if args.no_check { Ok(it) } else { replayed(it) });
    let export = match certificate.map_err(ExportError::from).and_then(|it| export(&it, numbers)) {
        Ok(export) => export,
        Err(ExportError::Malformed(rejection)) if !rejection.is_limit() => {
            if json {
                output::print_json(&json!({ "valid": false, "reason": rejection.to_string() }));
            } else {
                say!("{name}: invalid: {rejection}");
            }
            return Ok(Status::Failure);
        }
        Err(error) => return Err(CliError::Usage(format!("{name}: {error}"))),
    };
    write(&export, folder, file)?;
    if json {
        let folder = folder.to_string_lossy();
        output::print_json(
            &json!({ "folder": folder, "theorem": export.theorem, "axioms": numbers.axioms() }),
        );
    } else {
        let folder = folder.to_string_lossy();
        say!("{}\n", export.theorem);
        say!(
            "Coq checks this with: make -C {}",
            shlex::try_quote(&folder).unwrap_or(folder.clone())
        );
        say!("It then rests on these axioms:");
        numbers.axioms().iter().for_each(|axiom| say!("  - {axiom}"));
    }
    Ok(Status::Success)
}

fn replayed(certificate: Certificate) -> Result<Certificate, Rejection> {
    match certificate.theorem {
        Some(_) => replay_theorem(&certificate).map(|_| certificate),
        None => replay_single(&certificate).map(|_| certificate),
    }
}

/// Replaces only an earlier export. Files that are the same keep their dates, so that `make` does
/// not build the checker again.
fn write(export: &Export, folder: &Path, input: &Path) -> Result<(), CliError> {
    let contents = |name: &str| std::fs::read(folder.join(name)).ok();
    let is_export =
        contents("Makefile").is_some_and(|it| it.starts_with(MAKEFILE_START.as_bytes()));
    let paths = || export.files.iter().map(|(name, _)| folder.join(name));
    if let Some(path) = paths().find(|path| !is_export && path.exists()) {
        let message = format!(
            "{} exists and is not part of an export; choose another folder",
            path.display()
        );
        return Err(CliError::Usage(message));
    }
    output::create_folder(&folder.join("Checker"))?;
    paths().try_for_each(|path| output::ensure_writable(&path, &[input]))?;
    for (name, text) in &export.files {
        if contents(name).is_none_or(|old| old != text.as_bytes()) {
            output::write_file(&folder.join(name), text.as_bytes())?;
        }
    }
    Ok(())
}
