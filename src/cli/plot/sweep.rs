//! `rkz plot sweep`.

use serde_json::{Value, json};

use super::{Drawn, Stop, Target};
use crate::cli::options::span;
use crate::cli::proof::{ClaimArgs, SearchArgs};
use crate::cli::{CliError, Status};
use crate::exact::exact_text;
use crate::numbers::shortest;
use crate::plot;
use crate::prove::vary::{Span, Step, sweep};

/// The certified optimum of a claim as one of its constants varies
#[derive(clap::Args)]
#[command(mut_arg("digits", |digits| digits.default_value("6")))]
#[command(after_help = "Example:
  printf 'const c = 1\\nvar x in [0, 1]\\nmaximize abs(x^2 - c*x)\\n' > fit.claim
  rkz plot sweep fit.claim --over c=0..2 -o fit.pdf

All the proofs together stop after 60 seconds unless --time-limit says otherwise.")]
pub(super) struct Args {
    #[command(flatten)]
    claim: ClaimArgs,
    /// The `const` to vary, and its range
    #[arg(long, value_name = "NAME=LO..HI", value_parser = span)]
    over: Span,
    /// Cut the range into N equal parts
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..=1000))]
    steps: u32,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    search: SearchArgs,
}

pub(super) fn run(args: &Args, json: bool) -> Result<Drawn, Stop> {
    let (claim, name) = (args.claim.read()?, &args.over.name);
    args.target.ensure_writable(&[&args.claim.file])?;
    let file = args.claim.file.to_string_lossy();
    let steps = sweep(&file, &claim, &args.over, args.steps, &args.search.start()?);
    let steps = steps.map_err(CliError::from)?;
    let status =
        if steps.iter().any(Step::is_undecided) { Status::Undecided } else { Status::Success };
    let shortfalls = steps.iter().filter_map(|step| Some((step, step.shortfall.as_ref()?)));
    if let Some((step, reason)) = shortfalls.clone().next() {
        let first = format!("at {name} = {}: {reason}", shortest(&step.at));
        if steps.iter().all(|step| step.ends == [None, None]) {
            let status = if status == Status::Success { Status::Failure } else { status };
            return Err(Stop::Unproved(status, format!("no value has a bound; {first}")));
        }
        let (missed, count) = (shortfalls.clone().count(), steps.len());
        note!("warning: {missed} of {count} values have no enclosure; the first is {first}");
    }
    let mut object = args.target.write(&plot::sweep(&claim, name, &steps)?, json)?;
    object["certified"] = steps.iter().filter(|it| it.shortfall.is_none()).map(to_json).collect();
    object["uncertified"] = shortfalls.map(|(step, _)| to_json(step)).collect();
    Ok(Drawn { status, object })
}

fn to_json(step: &Step) -> Value {
    let mut object = json!({ "at": exact_text(&step.at) });
    for (key, end) in ["lower", "upper"].into_iter().zip(&step.ends) {
        end.iter().for_each(|end| object[key] = json!(exact_text(end)));
    }
    step.shortfall.iter().for_each(|reason| object["reason"] = json!(reason.to_string()));
    object
}
