//! `prove`, `certify`, and the check of their certificates.

use pyo3::prelude::*;
use rkz::claim::Claim;
use rkz::cli::embed;
use rkz::exact::{Rational, parse_number};
use rkz::job::Job;
use rkz::paper::{self, Statement};
use rkz::prove::Options;

use crate::{invalid, value_error, work};

/// A report as JSON, and the certificate if there is one.
type Reported = (String, Option<String>);

#[derive(FromPyObject)]
pub struct Effort {
    digits: u32,
    time_limit: f64,
    max_boxes: Option<usize>,
    threads: usize,
}

impl Effort {
    fn options(&self, job: Job<'static>) -> PyResult<Options> {
        let mut options = Options::default();
        (options.digits, options.time_limit) =
            (self.digits, Some(work::time_limit(self.time_limit)?));
        options.max_boxes = self.max_boxes.unwrap_or(options.max_boxes);
        options.job = job;
        Ok(options)
    }
}

fn number(name: &str, text: &str) -> PyResult<Rational> {
    parse_number(text).map_err(|error| value_error(format!("{name}: {error}")))
}

#[pyfunction]
pub fn prove(
    py: Python<'_>,
    text: String,
    constants: Vec<(String, String)>,
    effort: Effort,
) -> PyResult<Reported> {
    work::run(py, effort.threads, move |job| {
        let settings =
            constants.iter().map(|(name, value)| Ok((name.clone(), number(name, value)?)));
        let settings = settings.collect::<PyResult<Vec<_>>>()?;
        let claim = Claim::parse_with("claim", &text, &settings).map_err(value_error)?;
        let outcome = rkz::prove::prove(&claim, &effort.options(job)?).map_err(value_error)?;
        Ok((embed::outcome(&claim, &outcome).to_string(), outcome.certificate().map(str::to_owned)))
    })
}

/// `parameters` are α, β and ε.
#[pyfunction]
pub fn certify(
    py: Python<'_>,
    constant: &str,
    parameters: [Option<String>; 3],
    z: Option<u32>,
    effort: Effort,
) -> PyResult<Reported> {
    let [alpha, beta, epsilon] = [(0, "alpha"), (1, "beta"), (2, "epsilon")]
        .map(|(at, name)| parameters[at].as_deref().map(|text| number(name, text)).transpose());
    let (alpha, beta, epsilon) = (alpha?, beta?, epsilon?);
    let has_parameters = alpha.is_some() || beta.is_some();
    let [their_alpha, their_beta] = embed::published_parameters();
    let (alpha, beta) = (alpha.unwrap_or(their_alpha), beta.unwrap_or(their_beta));
    let statement = match (constant, z) {
        ("gamma", None) => Statement::Gamma { alpha, beta },
        ("lemma", None) => Statement::Lemma { alpha, beta },
        ("gamma" | "lemma", _) => return Err(value_error("z applies only to \"ratio\"")),
        ("ratio", _) if has_parameters => {
            return Err(value_error("alpha and beta do not apply to \"ratio\""));
        }
        ("ratio", z) => Statement::Ratio { z: z.unwrap_or(1) },
        _ => {
            return Err(value_error(format!(
                "there is no constant {constant:?}; there are gamma, lemma and ratio"
            )));
        }
    };
    work::run(py, effort.threads, move |job| {
        let options = effort.options(job)?;
        let result = match &epsilon {
            Some(epsilon) => paper::certify_epsilon(&statement, epsilon, &options),
            None => paper::certify(&statement, &options),
        };
        let result = result.map_err(value_error)?;
        let report = embed::certification(&result, epsilon.is_some());
        Ok((report.to_string(), result.certificate().map(str::to_owned)))
    })
}

#[pyfunction]
pub fn check_proof(py: Python<'_>, text: String, threads: usize) -> PyResult<String> {
    work::run(py, threads, move |_| match embed::replay_proof(&text) {
        Ok(report) => Ok(report.to_string()),
        Err(rejection) if rejection.is_limit() => Err(value_error(rejection)),
        Err(rejection) => Err(invalid(rejection)),
    })
}
