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
mod reach;
mod run;
pub(crate) mod search;
mod solution;

pub use coreset::{Construction, Coreset, coreset};
pub use evaluate::{Evaluation, evaluate};
pub use fpt::closure;
pub use options::{Method, Options, SolveError};
use run::Run;
use solution::Draft;
pub use solution::{Bicriteria, Details, Guarantee, Origin, Solution, Stop};

use crate::instance::Instance;
pub use crate::job::Progress;

/// Chooses k centres, and proves how far from optimal they can be.
///
/// Work is spread over rayon's current thread pool.
pub fn solve(instance: &Instance, options: &Options<'_>) -> Result<Solution, SolveError> {
    options.validate(instance)?;
    let run = &Run::start(options);
    let finite = reach::finite(instance)?;
    let reaching =
        instance.space().listed().map(|listed| reach::centers(instance, listed, &finite, run));
    let reaching = reaching.transpose()?.unwrap_or_default();
    let Draft { centers, proof, stop, mut details } = match options.method {
        Method::Auto | Method::Exact => {
            let outcome = run.search("searching", |search| {
                search::search(
                    &finite,
                    &search::Options { gap: options.gap, start: &reaching, ..search },
                )
            });
            let search::Outcome { centers, proof, stop } = outcome;
            Draft { centers, proof, stop: stop.into(), details: Details::Search }
        }
        Method::Fpt => fpt::solve(&finite, run)?,
        Method::Epas if finite.space().listed().is_some() => {
            return Err(SolveError::UnreachablePairs("on so many clients and candidates, epas"));
        }
        Method::Epas => epas::solve(&finite, run)?,
    };
    // Centres that reach everyone cost less than any that do not, so they keep every guarantee.
    let falls_short = !reaching.is_empty() && instance.cost(&centers).is_infinite();
    let centers = if falls_short { reaching } else { centers };
    if let (Details::Fpt { bicriteria, .. }, Some(_)) = (&mut details, instance.space().listed()) {
        bicriteria.cost = instance.cost(&bicriteria.centers);
    }
    run.announce("checking");
    let (certificate, verified) = run::verify(instance, &centers, &options.open, proof)?;
    Ok(Solution { certificate, verified, stop, details })
}
