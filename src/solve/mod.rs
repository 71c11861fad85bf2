//! Untrusted search for good centres and lower bounds.
//!
//! Whatever the method, the cost and the lower bound of a [`Solution`] come from
//! [`check`](crate::check::solution::check).
//!
//! ```
//! use rkz::instance::{Groups, Instance, Points, Space};
//! use rkz::solve::{Options, solve};
//!
//! let points = Points::from_rows(&[[0.0], [1.0], [2.0], [6.0], [10.0]])?;
//! let mut groups = Groups::new();
//! groups.push(Some("town"), &[0, 1, 2], None)?;
//! groups.push(Some("farms"), &[3, 4], None)?;
//! let instance = Instance::new(Space::euclidean(points), groups.averaged()?, 1, 1)?;
//!
//! let solution = solve(&instance, &Options::default())?;
//! assert_eq!(solution.centers(), [3]);
//! assert!((solution.cost() - 5.0).abs() < 1e-12 && solution.is_optimal());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod baseline;
mod bicriteria;
pub(crate) mod closure_ratio;
mod coreset;
mod epas;
mod evaluate;
pub(crate) mod fpt;
mod options;
mod run;
pub(crate) mod search;
mod solution;

pub use coreset::{Construction, Coreset, coreset};
pub use evaluate::{Evaluation, evaluate};
pub use fpt::closure;
pub use options::{Method, Options, Progress, SolveError};
use run::Run;
pub use solution::{Bicriteria, Details, Guarantee, Origin, Solution, Stop};

use crate::instance::Instance;

/// Chooses k centres, and proves how far from optimal they can be.
///
/// Work is spread over rayon's current thread pool.
pub fn solve(instance: &Instance, options: &Options<'_>) -> Result<Solution, SolveError> {
    options.validate(instance)?;
    let run = Run::start(options);
    match options.method {
        Method::Auto | Method::Exact => by_search(instance, run),
        Method::Fpt => fpt::solve(instance, run),
        Method::Epas => epas::solve(instance, run),
    }
}

fn by_search(instance: &Instance, run: Run<'_>) -> Result<Solution, SolveError> {
    let options = run.options;
    let outcome = run.search("searching", |search| {
        search::search(instance, &search::Options { gap: options.gap, ..search })
    });
    run.announce("checking");
    let (certificate, verified) =
        run::verify(instance, &outcome.centers, &options.open, outcome.proof)?;
    Ok(Solution { certificate, verified, stop: outcome.stop.into(), details: Details::Search })
}
