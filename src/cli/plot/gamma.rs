//! `rkz plot regions`, `ratio` and `tradeoff`.

use std::sync::atomic::{AtomicU64, Ordering};

use itertools::Itertools;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::{Stop, Target};
use crate::cli::CliError;
use crate::cli::options::{Limits, exact};
use crate::cli::watch::Watch;
use crate::exact::{Rational, exact_text};
use crate::job::{Job, Progress};
use crate::paper::published::{ALPHA, BETA};
use crate::plot::{self, Cases, Figure, Gamma, MAX_CURVES, PlotError};
use crate::prove::Options;

pub(super) const BETAS: [&str; 4] = [BETA, "0.1", "0.2", "0.5"];
pub(super) const STEPS: u32 = 20;

/// The ratio is flat at its maximum, so the maximiser has only half of γ's digits.
const POINT_DIGITS: u32 = 16;
/// A curve's γ is first enclosed to this many digits, and to more if 1 − γ needs them.
const CURVE_DIGITS: u32 = 6;

/// The proof's regions R1 to R4, its circles and the maximiser
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rkz plot regions --alpha 0.8 --beta 0.1 -o regions.svg")]
pub(super) struct RegionsArgs {
    #[command(flatten)]
    point: PointArgs,
}

/// A heat map of the worst displacement ratio over the client's position
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rkz plot ratio --alpha 0.8 --beta 0.1 -o ratio.png")]
pub(super) struct RatioArgs {
    #[command(flatten)]
    point: PointArgs,
    /// Map Case 2 alone, and not the worse of the two cases
    #[arg(long)]
    case2: bool,
}

#[derive(clap::Args)]
struct PointArgs {
    /// The radius of the ball around q
    #[arg(long, value_name = "A", default_value = ALPHA, value_parser = exact, allow_negative_numbers = true)]
    alpha: Rational,
    /// The least distance of a client from o
    #[arg(long, value_name = "B", default_value = BETA, value_parser = exact, allow_negative_numbers = true)]
    beta: Rational,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    limits: Limits,
}

/// Certified γ as α varies, for several β
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  rkz plot tradeoff --beta 0.05,0.1,0.3 --steps 40 -o tradeoff.svg"
)]
pub(super) struct TradeoffArgs {
    /// A curve for each, up to six
    #[arg(long, value_name = "B,…", value_delimiter = ',', default_values = BETAS, value_parser = exact, allow_negative_numbers = true)]
    beta: Vec<Rational>,
    /// Certify at the multiples of 1/N, and three more α near 1
    #[arg(long, value_name = "N", default_value_t = STEPS, value_parser = clap::value_parser!(u32).range(2..=200))]
    steps: u32,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    limits: Limits,
}

/// Certifies γ, with one time limit for all calls.
pub(super) struct Certifier {
    job: Job<'static>,
    _watch: Watch,
}

impl Certifier {
    pub fn start(limits: &Limits) -> Result<Self, CliError> {
        limits.start_threads()?;
        let watch = Watch::start();
        Ok(Self { job: watch.job().within(limits.time_limit), _watch: watch })
    }

    pub fn point(&self, alpha: &Rational, beta: &Rational) -> Result<Gamma, PlotError> {
        self.certify(alpha, beta, POINT_DIGITS)
    }

    /// A curve for each different β, in increasing order.
    pub fn curves(&self, betas: &[Rational], steps: u32) -> Result<Vec<Vec<Gamma>>, Stop> {
        let (alphas, betas) = (plot::alphas(steps), betas.iter().sorted().dedup().collect_vec());
        if betas.len() > MAX_CURVES {
            let message = format!("a figure has room for {MAX_CURVES} values of --beta");
            return Err(CliError::Usage(message).into());
        }
        let (finished, planned) = (AtomicU64::new(0), (alphas.len() * betas.len()) as u64);
        let count = |_: &_| {
            let steps = Some((finished.fetch_add(1, Ordering::Relaxed) + 1, planned));
            self.job.report(Progress { steps, ..Progress::stage("values of γ") });
        };
        let curves = betas.into_iter().map(|beta| {
            let points = alphas.par_iter().map(|alpha| self.on_curve(alpha, beta));
            // All are gathered first, so that the error does not depend on the threads.
            points.inspect(count).collect::<Vec<_>>().into_iter().try_collect()
        });
        Ok(curves.collect::<Result<_, PlotError>>()?)
    }

    /// Encloses 1 − γ to within a thousandth of itself.
    fn on_curve(&self, alpha: &Rational, beta: &Rational) -> Result<Gamma, PlotError> {
        let mut digits = CURVE_DIGITS;
        loop {
            let gamma = self.certify(alpha, beta, digits)?;
            let [_, _, lower, upper] = gamma.values();
            if Rational::from(upper - lower) * 1000 <= Rational::from(1 - upper) {
                return Ok(gamma);
            }
            digits += 3;
        }
    }

    fn certify(&self, alpha: &Rational, beta: &Rational, digits: u32) -> Result<Gamma, PlotError> {
        let defaults = Options::default();
        // With no limit on the whole, each proof has the usual one.
        let time_limit = defaults.time_limit.filter(|_| self.job.remaining().is_none());
        Gamma::certify(
            alpha,
            beta,
            &Options { digits, time_limit, job: self.job.quiet(), ..defaults },
        )
    }
}

pub(super) fn regions(args: &RegionsArgs, json: bool) -> Result<Value, Stop> {
    args.point.draw(plot::regions, json)
}

pub(super) fn ratio(args: &RatioArgs, json: bool) -> Result<Value, Stop> {
    let cases = if args.case2 { Cases::Second } else { Cases::Both };
    args.point.draw(|gamma| plot::ratio(gamma, cases), json)
}

pub(super) fn tradeoff(args: &TradeoffArgs, json: bool) -> Result<Value, Stop> {
    args.target.ensure_writable(&[])?;
    let curves = Certifier::start(&args.limits)?.curves(&args.beta, args.steps)?;
    let mut object = args.target.write(&plot::tradeoff(&curves), json)?;
    object["certified"] = curves.iter().flatten().map(to_json).collect();
    Ok(object)
}

impl PointArgs {
    fn draw(&self, figure: impl Fn(&Gamma) -> Figure, json: bool) -> Result<Value, Stop> {
        self.target.ensure_writable(&[])?;
        let gamma = Certifier::start(&self.limits)?.point(&self.alpha, &self.beta)?;
        let mut object = self.target.write(&figure(&gamma), json)?;
        object["certified"] = json!([to_json(&gamma)]);
        Ok(object)
    }
}

fn to_json(gamma: &Gamma) -> Value {
    let [alpha, beta, lower, upper] = gamma.values().map(exact_text);
    json!({ "alpha": alpha, "beta": beta, "lower": lower, "upper": upper })
}
