//! The properties of this crate's own methods.

use std::time::Duration;

use super::invariants::instance_of;
use super::rule::Stop;
use super::{Answer, Contract, Domain, FuzzError, Inequality, Invariant, Property, Ratio, Sample};
use crate::exact::Rational;
use crate::instance::Instance;
use crate::job::Job;
use crate::paper::{self, Statement, Theorem, hardness, published};
use crate::prove;
use crate::solve::{self, Construction, Method, Options};

/// How long a solver may take on one instance, unless the user says otherwise.
pub(crate) const DEFAULT_CASE_LIMIT: Duration = Duration::from_secs(10);
/// The search calls a cost optimal within 1e-9 of its bound, and two such costs get compared.
const TOLERANCE: f64 = 2e-9;

impl Property {
    /// What `rkz fuzz` tests by default: each method of [`solve`], both coresets, the lemmas on the
    /// real closure with their certified constants, and the hardness reduction.
    pub fn built_in() -> Result<Vec<Self>, FuzzError> {
        let mut properties = solvers(&Domain::default(), DEFAULT_CASE_LIMIT, &Job::new())?;
        properties.extend(statements()?);
        Ok(properties)
    }
}

/// Each method, on the `domain` widened to every metric and any number of subsets.
pub(crate) fn solvers(
    domain: &Domain,
    limit: Duration,
    job: &Job<'static>,
) -> Result<Vec<Property>, FuzzError> {
    let domain =
        Domain { metrics: Domain::every_metric().metrics, max_subsets: None, ..domain.clone() };
    let property = |method: Method| {
        // An approximation states its own ratio with each answer.
        let exact = matches!(method, Method::Auto | Method::Exact);
        let ratio = Ratio::Fixed(if exact { 1.0 } else { f64::INFINITY });
        let contract =
            Contract { domain: domain.clone(), ratio, tolerance: TOLERANCE, strict: true };
        let job = job.clone();
        let solve = Box::new(move |sample: &Sample, _| answer(sample, method, limit, &job));
        Property::fallible_solver(&method.to_string(), contract, &[Invariant::Hang], solve)
    };
    [Method::Auto, Method::Exact, Method::Fpt, Method::Epas].into_iter().map(property).collect()
}

fn answer(
    sample: &Sample,
    method: Method,
    limit: Duration,
    job: &Job<'static>,
) -> Result<Answer, Stop> {
    // The options follow from the sample, so that a saved instance is all that a replay needs.
    let variant = sample.points.len();
    let options = Options {
        epsilon: [0.1, 0.25, 0.5, 1.0][variant % 4],
        // The method's own B is nearly optimal. A poor one tests the guarantee's use of κ.
        bicriteria: (method == Method::Fpt && variant.is_multiple_of(3))
            .then(|| (0..sample.k).collect()),
        seed: if method == Method::Auto { variant as u64 } else { 0 },
        time_limit: Some(limit),
        job: job.quiet(),
        ..Options::with_method(method)
    };
    let solution = solve::solve(&instance_of(sample)?, &options)
        .map_err(|error| Invariant::Crash.fails(error))?;
    if solution.stop() != solve::Stop::Finished {
        let hang =
            Invariant::Hang.fails(format!("it did not finish within {} s", limit.as_secs_f64()));
        return Err(if job.must_stop() { Stop::Halted } else { hang });
    }
    Invariant::LowerBound.require(
        solution.is_optimal() || !matches!(method, Method::Auto | Method::Exact),
        || {
            format!(
                "the search finished with the lower bound {} under the cost {}",
                solution.lower_bound(),
                solution.cost()
            )
        },
    )?;
    Ok(Answer {
        centers: solution.centers().to_vec(),
        cost: Some(solution.cost()),
        lower_bound: Some(solution.lower_bound()),
        ratio: if solution.is_optimal() { Some(1.0) } else { solution.guarantee() },
    })
}

/// The paper's statements, on the code that relies on them.
pub(crate) fn statements() -> Result<Vec<Property>, FuzzError> {
    Ok(vec![
        coreset(Construction::Certified),
        coreset(Construction::Rings),
        Property::projection("projection-lemma", project),
        Property::closure("assignment-lemma", assignment_lemma()?, solve::closure),
        Property::closure("closure-ratio", closure_ratio()?, solve::closure),
        Property::hardness("hardness", hardness::reduce),
    ])
}

/// At the paper's α and β, with the certified upper end of the constant.
fn assignment_lemma() -> Result<Inequality, FuzzError> {
    let [alpha, beta] = [published::ALPHA, published::BETA].map(published::value);
    certified(&Statement::Lemma { alpha: alpha.clone(), beta: beta.clone() }, |theorem| {
        Some(Inequality::assignment(alpha.to_f64(), beta.to_f64(), theorem.upper().to_f64()))
    })
}

fn closure_ratio() -> Result<Inequality, FuzzError> {
    certified(&Statement::Ratio { z: 1 }, |theorem| {
        let [alpha, a, b] = theorem.coefficients()?.each_ref().map(Rational::to_f64);
        Some(Inequality::ratio(alpha, a, b))
    })
}

/// Proves the statement afresh, so that the cases test what the checker accepts today.
fn certified(
    statement: &Statement,
    constants: impl Fn(&Theorem) -> Option<Inequality>,
) -> Result<Inequality, FuzzError> {
    let certification = paper::certify(statement, &prove::Options::default());
    let certification = certification.map_err(|error| FuzzError::Uncertified(error.to_string()))?;
    let undecided = || FuzzError::Uncertified("the proof did not finish".to_owned());
    certification.theorem().and_then(constants).ok_or_else(undecided)
}

fn coreset(construction: Construction) -> Property {
    Property::coreset(&format!("coreset-{construction}"), move |instance, epsilon| {
        let coreset =
            solve::coreset(instance, construction, &Options { epsilon, ..Options::default() });
        coreset.map(|coreset| (coreset.instance().clone(), coreset.error_bound()))
    })
}

/// The member of `bicriteria` nearest to `center`, by the metric that the solvers use.
fn project(instance: &Instance, bicriteria: &[usize], center: usize) -> usize {
    let Some(space) = instance.space().geometry() else { return center };
    let at = |facility: usize| space.candidates().point(facility);
    let distance = |facility: usize| space.metric().distance(at(center), at(facility));
    bicriteria
        .iter()
        .copied()
        .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
        .unwrap_or(center)
}
