//! `rkz prove` on a script in SMT-LIB.

mod report;
mod response;

use std::path::Path;

use super::{SearchArgs, Source};
use crate::claim::Claim;
use crate::cli::{CliError, Status, output};
use crate::prove::Verdict;
use crate::smt::{Answer, Check, File, Request, Script, decide};

/// A check that has been answered.
struct Checked<'a> {
    file: File<'a>,
    script: &'a Script,
    check: &'a Check,
    answer: Answer,
}

impl Source {
    fn file(&self) -> File<'_> {
        File { name: &self.name, text: &self.text }
    }
}

/// The claim that the script's assertions have no model.
pub(super) fn claim(source: &Source) -> Result<Claim, CliError> {
    let script = source.file().read()?;
    match script.checks().collect::<Vec<_>>()[..] {
        [check] => Ok(source.file().question(&script, check)?.claim),
        ref checks => Err(CliError::Usage(format!(
            "{} has {} checks, and so is not one claim",
            source.name,
            checks.len()
        ))),
    }
}

/// Answers each command in turn. The script as a whole counts as the claim that no check has a model.
pub(super) fn answer(
    source: &Source,
    search: &SearchArgs,
    certificate: Option<&Path>,
    json: bool,
) -> Result<Status, CliError> {
    let (file, script) = (source.file(), &source.file().read()?);
    search.limits.start_threads()?;
    let checks = script.checks().count();
    // A script that asks for more is read by a program, which expects only the standard's responses.
    let is_alone = script.requests.len() == 1;
    let (mut last, mut deciding, mut objects) = (None::<Checked<'_>>, None::<Deciding>, Vec::new());
    for request in &script.requests {
        let Request::Check(check) = request else {
            match response::respond(request, last.as_ref()) {
                _ if json => {}
                // The answer to a single check is always the first line.
                text if checks == 1 && last.is_none() => note!("{text}"),
                text => say!("{text}"),
            }
            continue;
        };
        let question = file.question(script, check)?;
        let answer = decide(script, check, question, &search.watched())?;
        let checked = last.insert(Checked { file, script, check, answer });
        if json {
            objects.push(checked.to_json());
        } else {
            say!("{}", checked.word());
            match checked.explanation() {
                text if is_alone => say!("{text}"),
                text if checked.answer.verdict == Verdict::Undecided => {
                    note!("{}: {text}", checked.position())
                }
                _ => {}
            }
        }
        checked.warn_of_status();
        Deciding::update(&mut deciding, checked, objects.len().saturating_sub(1));
    }
    let Some(deciding) = deciding else { return Ok(Status::Undecided) };
    super::save(certificate, deciding.certificate.as_deref())?;
    if let Some(path) = certificate.filter(|_| checks > 1 && deciding.certificate.is_some()) {
        note!(
            "warning: {} is the certificate of only one check, at {}",
            path.display(),
            deciding.position
        );
    }
    if json {
        let mut object = objects[deciding.index].clone();
        if checks > 1 {
            object["checks"] = objects.into();
        }
        output::print_json(&object);
    }
    Ok(deciding.verdict.into())
}

/// The check that stands for the script: the first `sat`, or else the first `unknown`, or the first.
struct Deciding {
    verdict: Verdict,
    index: usize,
    position: String,
    certificate: Option<String>,
}

impl Deciding {
    fn update(deciding: &mut Option<Self>, checked: &Checked<'_>, index: usize) {
        let weight = |verdict| {
            [Verdict::Proved, Verdict::Undecided, Verdict::Refuted]
                .iter()
                .position(|it| *it == verdict)
        };
        let Answer { verdict, ref outcome, .. } = checked.answer;
        if deciding.as_ref().is_none_or(|so_far| weight(verdict) > weight(so_far.verdict)) {
            let certificate =
                outcome.certificate().filter(|_| verdict != Verdict::Undecided).map(str::to_owned);
            *deciding = Some(Self { verdict, index, position: checked.position(), certificate });
        }
    }
}

impl Checked<'_> {
    fn word(&self) -> &'static str {
        match self.answer.verdict {
            Verdict::Proved => "unsat",
            Verdict::Refuted => "sat",
            Verdict::Undecided => "unknown",
        }
    }

    fn position(&self) -> String {
        let place = self.file.place(self.check.offset);
        format!("{}:{}:{}", self.file.name, place.line, place.column)
    }

    fn warn_of_status(&self) {
        let promised = match (self.check.status, self.answer.verdict) {
            (Some(true), Verdict::Proved) => "sat",
            (Some(false), Verdict::Refuted) => "unsat",
            _ => return,
        };
        note!(
            "warning: {}: the answer is {}, but the script's :status is {promised}",
            self.position(),
            self.word()
        );
    }
}
