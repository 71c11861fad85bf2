//! `rkz audit`.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::{Value, json};

use super::proof::SearchArgs;
use super::proof::report;
use super::{CliError, Status, output};
use crate::exact::{Rational, exact_text};
use crate::numbers::about;
use crate::paper::audit::{Audit, Item, Kind, Method, Step};
use crate::paper::published::{ALPHA, BETA};
use crate::prove::Verdict;

/// Significant digits of the values that are shown for comparison.
const DIGITS: usize = 7;
/// The text that is audited. The proceedings have a shorter one.
const TEXT: &str = "the full version of Abbasi et al., ICALP 2024";

/// Decide each step printed in the paper's proofs
#[derive(clap::Args)]
#[command(after_help = "Example:
  rkz audit -o audit && rkz check audit/*.cert

The exit code is 0 once every step is decided, whether it holds or fails.")]
pub(super) struct Args {
    /// Write a certificate for each claim into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
}

pub(super) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let folder = args.output.as_deref();
    folder.map(output::create_folder).transpose()?;
    let audit = Audit::run(&args.search.start()?)?;
    let written = folder.map(|folder| save(&audit, folder)).transpose()?;
    if json {
        output::print_json(&to_json(&audit, folder));
    } else {
        print(&audit);
        match folder.zip(written) {
            Some((folder, count)) => say!("Wrote {count} certificates to {}.", folder.display()),
            None => say!("-o DIR writes the certificates, each with its claim."),
        }
    }
    Ok(if audit.is_decided() { Status::Success } else { Status::Undecided })
}

fn path(folder: &Path, item: &Item) -> PathBuf {
    folder.join(format!("{}.cert", item.id))
}

/// Writes the certificates, once it is clear that all can be, and counts them.
fn save(audit: &Audit, folder: &Path) -> Result<usize, CliError> {
    let items = audit.items().unique_by(|item| item.id);
    let files = items
        .filter_map(|item| Some((path(folder, item), item.outcome.certificate()?)))
        .collect_vec();
    files.iter().try_for_each(|(path, _)| output::ensure_writable(path, &[]))?;
    files.iter().try_for_each(|(path, text)| output::write_file(path, text.as_bytes()))?;
    Ok(files.len())
}

fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "holds",
        Verdict::Refuted => "fails",
        Verdict::Undecided => "undecided",
    }
}

/// The two sides at the counterexample, with enough digits to tell them apart.
fn sides(item: &Item) -> Option<[String; 2]> {
    let values = item.sides()?;
    let shown = |digits| values.each_ref().map(|value| about(value, digits));
    let distinct = (DIGITS..4 * DIGITS).map(shown).find(|[left, right]| left != right);
    Some(distinct.unwrap_or_else(|| shown(DIGITS)))
}

fn to_json(audit: &Audit, folder: Option<&Path>) -> Value {
    let statement = |item: &Item| statement_json(item, folder);
    let step = |step: &Step| {
        let mut object = statement(&step.printed);
        object["verdict"] = json!(word(step.verdict()));
        object["kind"] = json!(step.kind().map(Kind::name));
        object["section"] = json!(step.section);
        object["supports"] = step.supports.iter().map(|item| item.id).collect();
        object["repair"] = json!(step.repair.as_ref().map(|item| item.id));
        object
    };
    let supports = audit.steps.iter().flat_map(|step| &step.supports).unique_by(|item| item.id);
    let optimum = |item: &Item| optimum_json(item, item.enclosure(), folder);
    let region = |item: &Item| optimum_json(item, audit.supremum(item), folder);
    let [holds, fails, undecided] =
        [Verdict::Proved, Verdict::Refuted, Verdict::Undecided].map(|it| audit.count(it));
    let kinds = Kind::FAILURES.map(|kind| (kind.name(), audit.count_kind(kind)));
    json!({
        "text": TEXT,
        "theorem_stands": audit.theorem_stands().then_some(true),
        "counts": {
            "holds": holds,
            "fails": fails,
            "undecided": undecided,
            "kinds": Value::from_iter(kinds),
        },
        "steps": audit.steps.iter().map(step).collect_vec(),
        "remarks": audit.remarks.iter().map(step).collect_vec(),
        "repairs": audit.statements().flat_map(|step| &step.repair).map(statement).collect_vec(),
        "supports": supports.map(statement).collect_vec(),
        "regions": audit.regions.iter().map(region).collect_vec(),
        "tails": audit.tails.iter().map(optimum).collect_vec(),
        "quantities": audit.quantities.iter().map(optimum).collect_vec(),
    })
}

fn item_json(item: &Item, verdict: &str, folder: Option<&Path>) -> Value {
    let certificate = item.outcome.certificate().and(folder).map(|folder| path(folder, item));
    let mut object = json!({
        "id": item.id,
        "verdict": verdict,
        "certificate": certificate.as_deref().map(Path::to_string_lossy),
        "place": item.header.place,
        "states": item.header.states,
        "method": item.header.method.name(),
        "argument": item.header.argument,
        "note": item.header.note,
        "leaves": item.outcome.established().map_or(0, |established| established.leaves()),
    });
    if let Some(undecided) = item.outcome.undecided() {
        object["undecided"] = report::undecided_json(&item.claim, undecided);
    }
    object
}

fn statement_json(item: &Item, folder: Option<&Path>) -> Value {
    let mut object = item_json(item, word(item.verdict()), folder);
    if let Some(point) = item.counterexample() {
        object["witness"] = report::point_json(&item.claim, point);
        object["sides"] = json!(sides(item));
    }
    object
}

fn optimum_json(item: &Item, ends: [Option<&Rational>; 2], folder: Option<&Path>) -> Value {
    let verdict = if ends.contains(&None) { Verdict::Undecided } else { item.verdict() };
    let mut object = item_json(item, &verdict.to_string(), folder);
    [object["lower"], object["upper"]] = ends.map(|end| json!(end.map(exact_text)));
    object["paper"] = json!(item.paper_bound().map(|bound| about(&bound, DIGITS)));
    object
}

fn print(audit: &Audit) {
    say!("The text audited is {TEXT}.");
    say!(
        "α = {ALPHA}, β = {BETA}, ω = α/12, r = ‖p − o‖, d = ‖p − p′‖, ρ = ‖p − σ(o)‖/(2r + ‖p − b′‖)."
    );
    say!("“…” is the right side of the step before. No claim has slack added.");
    for (section, steps) in &audit.steps.iter().chunk_by(|step| step.section) {
        say!("\n{section}");
        steps.for_each(print_step);
    }
    say!("\nRemarks: these are false, but are not printed steps");
    audit.remarks.iter().for_each(print_step);
    say!("\nThe supremum of ρ, tails included");
    print_optima(audit.regions.iter().map(|item| (item, audit.supremum(item))));
    say!("\nOther quantities");
    print_optima(audit.quantities.iter().map(|item| (item, item.enclosure())));
    print_summary(audit);
}

fn print_summary(audit: &Audit) {
    let [errors, misprints, consequences] = Kind::FAILURES.map(|kind| audit.count_kind(kind));
    say!(
        "\nOf {} steps, {} hold. {errors} have a small error, {misprints} a misprint or rounding, \
         and {consequences} follow from one of those.",
        audit.steps.len(),
        audit.count(Verdict::Proved),
    );
    if audit.theorem_stands() {
        say!(
            "Each of those has a certified repair. The lemma holds for O ⊆ F, and the theorem stands."
        );
    }
    let open = audit.items().filter(|item| item.verdict() == Verdict::Undecided);
    let open = open.map(|item| item.id).unique().join(", ");
    if !open.is_empty() {
        say!("Undecided within --time-limit and --max-boxes: {open}.");
    }
}

fn print_step(step: &Step) {
    let row = |verdict: &str, id: &str, text: &str| say!("  {verdict:<9} {id:<16} {text}");
    let stated = |item: &Item| match item.header.method {
        Method::Direct => item.header.states.clone(),
        method => format!("{}   [{}]", item.header.states, method.name()),
    };
    let printed = &step.printed;
    let (verdict, kind) = match step.kind() {
        Some(remark @ Kind::Remark) => (remark.name(), Some("")),
        kind => (word(step.verdict()), kind.map(Kind::name)),
    };
    row(verdict, printed.id, &stated(printed));
    if let Some(kind) = kind {
        row("", kind, printed.header.note.as_deref().unwrap_or_default());
    }
    if let Some((point, [left, right])) = printed.counterexample().zip(sides(printed)) {
        let at = match point {
            [] => String::new(),
            _ => format!(" at {}", report::point(&printed.claim, point, false)),
        };
        row("", "", &format!("the sides are {left} and {right}{at}"));
    }
    for support in &step.supports {
        row("", &format!("part {}", word(support.verdict())), &stated(support));
    }
    if let Some(repair) = &step.repair {
        row("", &format!("repair {}", word(repair.verdict())), &stated(repair));
    }
}

fn print_optima<'a>(optima: impl Iterator<Item = (&'a Item, [Option<&'a Rational>; 2])>) {
    let cells = |(item, ends): (&Item, [Option<&Rational>; 2])| {
        let [lower, upper] = ends.map(|end| end.map_or("?".to_owned(), exact_text));
        let paper = item.paper_bound().map(|bound| about(&bound, DIGITS));
        [item.header.states.clone(), format!("[{lower}, {upper}]"), paper.unwrap_or_default()]
    };
    let heading = ["", "certified", "the paper's bound"].map(str::to_owned);
    let rows = std::iter::once(heading).chain(optima.map(cells)).collect_vec();
    let [first, second] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    for [name, ours, theirs] in rows {
        say!("  {name:<first$}   {ours:<second$}   {theirs}");
    }
}
