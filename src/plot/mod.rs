//! Figures. Each kind lays out a [`Figure`], which [`draw`] renders through plotters.

mod claim;
mod closure;
mod displacement;
mod draw;
mod proof;
mod ratio;
mod regions;
mod solution;
mod sweep;
mod tradeoff;
mod wording;

pub(crate) use claim::{Portrait, Request, claim};
pub(crate) use closure::closure;
pub(crate) use displacement::Gamma;
pub(crate) use draw::{Figure, Format};
pub(crate) use proof::Proof;
pub(crate) use ratio::{Cases, ratio};
pub(crate) use regions::regions;
pub(crate) use solution::{Bound, Map, solution};
pub(crate) use sweep::sweep;
pub(crate) use tradeoff::{MAX_CURVES, alphas, tradeoff};

use crate::certificate::proof::Rejection;
use crate::instance::InstanceError;
use crate::paper::CertifyError;

/// Why there is no figure.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PlotError {
    #[error("{0} must lie from 0.000001 to 0.999999 for a figure")]
    Parameter(&'static str),
    #[error("γ was not certified within the limits at α = {alpha}, β = {beta}")]
    Undecided { alpha: String, beta: String },
    #[error("invalid: {0}")]
    Invalid(#[from] Rejection),
    #[error("the certificate has no boxes to draw: it holds only a point, or has no variables")]
    NoBoxes,
    #[error("there is no tree {given}; the certificate has\n{list}")]
    NoSuchTree { given: usize, list: String },
    #[error("--axes: there is no `{given}`; choose from {names}")]
    NoSuchAxis { given: String, names: String },
    #[error("--window: `{given}` is on no axis; choose from {names}")]
    NoSuchWindow { given: String, names: String },
    #[error("there is nothing to draw: the claim has no variable with more than one value")]
    NoVariables,
    #[error("--axes takes one name, or two different ones")]
    Axes,
    #[error("--axes does not apply to a matrix of distances, which has no coordinates")]
    NoCoordinates,
    #[error("the range of `{0}` is too wide, too narrow or too far from 0 to draw")]
    Range(String),
    #[error(transparent)]
    Certify(#[from] CertifyError),
    #[error(transparent)]
    Instance(#[from] InstanceError),
    #[error("cannot render the figure: {0}")]
    Render(String),
}

/// The positions among `names` of one or two axes, each given by name or by number from 1.
fn choose_axes(given: &[String], names: &[String]) -> Result<Vec<usize>, PlotError> {
    /// An error lists no more names than this.
    const LISTED: usize = 30;
    let position = |given: &String| {
        let wanted = given.trim();
        let exact = names.iter().position(|name| name == wanted);
        let folded = || names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
        let number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&it| it < names.len());
        exact.or_else(folded).or_else(number).ok_or_else(|| {
            let more = if names.len() > LISTED { ", …" } else { "" };
            let names = crate::read::printable(&names[..names.len().min(LISTED)].join(", ")) + more;
            PlotError::NoSuchAxis { given: given.clone(), names }
        })
    };
    let axes = given.iter().map(position).collect::<Result<Vec<_>, _>>()?;
    match axes[..] {
        [_] => Ok(axes),
        [x, y] if x != y => Ok(axes),
        _ => Err(PlotError::Axes),
    }
}
