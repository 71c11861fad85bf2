//! `rkz certify`.

use std::path::PathBuf;

use rug::ops::Pow;
use serde_json::{Value, json};

use super::report;
use super::{SearchArgs, theorem};
use crate::check::proof::Finding;
use crate::cli::options::exact;
use crate::cli::{CliError, Status, output};
use crate::exact::{Rational, exact_text};
use crate::numbers::{about, decimal_above, shortest};
use crate::paper::published::{self, ALPHA, BETA, EPSILON, ETA, GAMMA};
use crate::paper::{Certification, Maximiser, Statement, Theorem, certify, certify_epsilon, eta};
use crate::prove::Verdict;
use crate::prove::rationals::{power_of_ten_below, round_down};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Constant {
    /// The displacement ratio, over clients at least β from o
    Gamma,
    /// The assignment lemma's constant, over β-far clients
    Lemma,
    /// The worst-case approximation ratio of the midpoint closure
    Ratio,
}

/// Certify a constant of the paper
#[derive(clap::Args)]
#[command(after_help = "Examples:
  rkz certify --digits 25 -o gamma.cert
  rkz certify lemma --alpha 0.7 --epsilon 0.005
  rkz certify ratio -z 2")]
pub(in crate::cli) struct Args {
    /// Which constant
    #[arg(value_enum, default_value = "gamma")]
    constant: Constant,
    #[arg(help = format!("The radius of the ball around q, between 0 and 1 [default: {ALPHA}]"))]
    #[arg(long, value_name = "A", value_parser = exact, allow_hyphen_values = true)]
    alpha: Option<Rational>,
    #[arg(help = format!("How far a client is at least, between 0 and 1 [default: {BETA}]"))]
    #[arg(long, value_name = "B", value_parser = exact, allow_hyphen_values = true)]
    beta: Option<Rational>,
    /// Decide whether the constant is at most 1 - E
    #[arg(long, value_name = "E", value_parser = exact, allow_hyphen_values = true)]
    epsilon: Option<Rational>,
    /// For `ratio`: the power of the distances [default: 1]
    #[arg(short)]
    z: Option<u32>,
    /// Write the certificate here
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
}

impl Args {
    fn statement(&self) -> Result<Statement, CliError> {
        let alpha = self.alpha.clone().unwrap_or_else(|| published::value(ALPHA));
        let beta = self.beta.clone().unwrap_or_else(|| published::value(BETA));
        let usage = |message: &str| Err(CliError::Usage(message.to_owned()));
        match self.constant {
            Constant::Ratio if self.alpha.is_some() || self.beta.is_some() => {
                usage("--alpha and --beta do not apply to `ratio`: the algorithm uses neither")
            }
            Constant::Ratio => Ok(Statement::Ratio { z: self.z.unwrap_or(1) }),
            _ if self.z.is_some() => usage("-z applies only to `rkz certify ratio`"),
            Constant::Gamma => Ok(Statement::Gamma { alpha, beta }),
            Constant::Lemma => Ok(Statement::Lemma { alpha, beta }),
        }
    }
}

pub(in crate::cli) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let statement = args.statement()?;
    if let Some(path) = &args.output {
        output::ensure_writable(path, &[])?;
    }
    let result = match &args.epsilon {
        Some(epsilon) => certify_epsilon(&statement, epsilon, &args.search.start()?)?,
        None => certify(&statement, &args.search.start()?)?,
    };
    super::save(args.output.as_deref(), result.certificate())?;
    if json {
        output::print_json(&to_json(&result, args.epsilon.is_some()));
    } else {
        print(&statement, args.epsilon.as_ref(), &result);
    }
    Ok(result.verdict().into())
}

/// The certified ε₀, and the η₀ that follows from it, rounded down.
fn savings(theorem: &Theorem) -> Option<(Rational, Option<Rational>)> {
    let (Statement::Gamma { beta, .. } | Statement::Lemma { beta, .. }) = theorem.statement()
    else {
        return None;
    };
    let epsilon = 1 - theorem.upper().clone();
    let eta =
        eta(&epsilon, beta).map(|eta| round_down(&eta, &(power_of_ten_below(&eta) / 10_000_000)));
    Some((epsilon, eta))
}

pub(in crate::cli) fn to_json(result: &Certification, asked_epsilon: bool) -> Value {
    let leaves = result.theorem().map_or(0, Theorem::leaves);
    let mut object = json!({ "verdict": result.verdict().to_string(), "lower": null, "upper": null, "leaves": leaves });
    if let Some((claim, undecided)) = result.undecided() {
        object["undecided"] = report::undecided_json(claim, undecided);
    }
    let Some(theorem) = result.theorem() else { return object };
    (object["lower"], object["upper"]) =
        (json!(exact_text(theorem.lower())), json!(decimal_above(theorem.upper())));
    if let Some((epsilon, eta)) = savings(theorem) {
        object["epsilon"] = json!(exact_text(&epsilon));
        // Only the lemma's constant justifies an η₀.
        if let Statement::Lemma { .. } = theorem.statement() {
            object["eta"] = json!(eta.as_ref().map(exact_text));
        }
    }
    if let Some((part, point)) = theorem.witness() {
        let key = if asked_epsilon && result.verdict() == Verdict::Refuted {
            "witness"
        } else {
            "best_point"
        };
        object[key] = report::point_json(part.claim(), point);
    }
    if let Some([alpha, a, c]) = theorem.coefficients() {
        object["coefficients"] =
            json!({ "alpha": exact_text(alpha), "a": exact_text(a), "c": exact_text(c) });
    }
    if let Some([alpha, a, c]) = theorem.power_coefficients() {
        object["powers"] =
            json!({ "alpha": exact_text(alpha), "A": exact_text(a), "C": exact_text(c) });
    }
    if let Some(upper) = theorem::exact_upper(theorem) {
        object["exact_upper"] = json!(upper.replace("√7", "sqrt(7)"));
    }
    object["trusted"] = json!(theorem.trusted_steps());
    object
}

fn print(statement: &Statement, epsilon: Option<&Rational>, result: &Certification) {
    let (verdict, name) = (result.verdict(), theorem::name(statement));
    match (epsilon, result.theorem()) {
        (Some(epsilon), _) => {
            let relation = match verdict {
                Verdict::Proved => "is at most",
                Verdict::Refuted => "is greater than",
                Verdict::Undecided => "may or may not be at most",
            };
            say!("{verdict}: {name} {relation} 1 − {}", shortest(epsilon));
        }
        (None, Some(theorem)) => say!("{verdict}: {}", theorem::statement(theorem)),
        (None, None) => say!("{verdict}: {name} is not enclosed yet"),
    }
    if let Some((claim, undecided)) = result.undecided() {
        report::print_undecided(claim, undecided);
    }
    let Some(theorem) = result.theorem() else { return };
    say!();
    print_beside_paper(theorem);
    say!();
    print_maximiser(theorem, verdict == Verdict::Refuted);
    theorem::guarantees(theorem).iter().for_each(|guarantee| say!("  {guarantee}"));
    say!();
    for (title, established) in theorem.titles().zip(theorem.parts()) {
        let bound = match established.finding() {
            Finding::Optimum { upper: Some(upper), .. } => format!("≤ {}", exact_text(upper)),
            _ => "holds".to_owned(),
        };
        say!("  {title:<26} {:>12}   {bound}", report::leaves(established.leaves()));
    }
    say!(
        "  The checker replayed all {}. `rkz check` lists the steps that join the parts.",
        report::leaves(theorem.leaves())
    );
}

fn print_beside_paper(theorem: &Theorem) {
    let (lower, upper) = (exact_text(theorem.lower()), exact_text(theorem.upper()));
    let mut rows = vec![["".to_owned(), "certified".to_owned(), "the paper".to_owned()]];
    let mut row = |name: &str, ours: String, theirs: &str| {
        rows.push([name.to_owned(), ours, theirs.to_owned()])
    };
    match theorem.statement() {
        Statement::Ratio { z } => {
            let share = Rational::from(1) - published::value(ETA);
            let theirs = exact_text(&(Rational::from(3).pow(*z) * &share));
            row("at most", upper, &format!("{theirs} = 3^z·{}", exact_text(&share)));
            row("at least", lower, "");
        }
        Statement::Gamma { alpha, beta } | Statement::Lemma { alpha, beta } => {
            row(
                if matches!(theorem.statement(), Statement::Gamma { .. }) {
                    "γ"
                } else {
                    "constant"
                },
                format!("≤ {upper}"),
                &format!("≤ {GAMMA}"),
            );
            row("", format!("≥ {lower}"), "");
            if let Some((epsilon, eta)) = savings(theorem) {
                row("ε₀", format!("≥ {}", exact_text(&epsilon)), &format!("> {EPSILON}"));
                row(
                    "η₀",
                    eta.map_or("none follows".to_owned(), |eta| format!("≥ {}", exact_text(&eta))),
                    &format!("> {ETA}"),
                );
            }
            if [alpha, beta] != [ALPHA, BETA].map(published::value).each_ref() {
                rows[0][2] += &format!(", at α = {ALPHA}, β = {BETA}");
            }
        }
    }
    let width = rows.iter().map(|row| row[1].chars().count()).max().unwrap_or(0);
    for [name, ours, theirs] in rows {
        let padding = " ".repeat(width - ours.chars().count());
        say!("{}", format!("  {name:<9} {ours}{padding}   {theirs}").trim_end());
    }
    if let Statement::Gamma { .. } = theorem.statement() {
        say!(
            "  This η₀ takes γ for the lemma's constant, as the paper does. `rkz certify lemma` gives the true one."
        );
    }
}

fn print_maximiser(theorem: &Theorem, is_witness: bool) {
    let pair = |[x, y]: &[Rational; 2]| format!("({}, {})", about(x, 6), about(y, 6));
    // The case is certain only if every other part is bounded below the lower end.
    let rivals = theorem.parts().iter().filter(|part| {
        matches!(part.finding(), Finding::Optimum { upper: Some(upper), .. } if upper >= theorem.lower())
    });
    let lead = if rivals.count() == 1 { "The maximum is in" } else { "The lower end comes from" };
    match theorem.maximiser() {
        Some(Maximiser::Case1 { r }) => {
            say!("  {lead} Case 1. The best point found has |p| = {}.", about(&r, 6))
        }
        Some(Maximiser::Case2 { client, facility }) => {
            say!(
                "  {lead} Case 2. The best point found is p = {}, b′ = {}.",
                pair(&client),
                pair(&facility)
            );
        }
        None => say!(
            "  The lower end is the ratio on an explicit instance, which the certificate holds."
        ),
    }
    if let Some((part, point)) = theorem.witness().filter(|_| is_witness) {
        say!("  Witness: {}", report::point(part.claim(), point, true));
    }
}
