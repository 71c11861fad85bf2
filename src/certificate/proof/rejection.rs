//! Why a certificate is not accepted.

use super::VERSION;
use crate::claim::{ClaimError, Fault};
use crate::exact::NumberError;

/// Why a certificate establishes nothing, and the line at which that shows.
#[derive(Debug, Clone, thiserror::Error)]
#[error("line {line}: {reason}")]
pub struct Rejection {
    line: usize,
    reason: Reason,
}

#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum Reason {
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("the certificate is cut short")]
    CutShort,
    #[error("this release reads versions 1 to {VERSION} of the format, not this one")]
    Version,
    #[error(transparent)]
    Number(#[from] NumberError),
    #[error("{0}")]
    Claim(#[from] ClaimError),
    #[error("beyond the limit of {0} {1}")]
    Limit(usize, &'static str),
    /// The text is well formed, but what it offers is no proof.
    #[error("{0}")]
    Unproved(String),
}

impl From<Fault> for Reason {
    /// Only a limit stops the building of a problem.
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Limit(limit, what) => Self::Limit(limit, what),
            other => Self::Unproved(other.to_string()),
        }
    }
}

impl Reason {
    pub fn at(self, line: usize) -> Rejection {
        Rejection { line, reason: self }
    }
}

impl Rejection {
    /// The line of the certificate, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether the certificate is past a documented limit, rather than wrong.
    pub fn is_limit(&self) -> bool {
        match &self.reason {
            Reason::Limit(..) => true,
            Reason::Number(error) => error.is_limit(),
            Reason::Claim(error) => error.is_limit(),
            _ => false,
        }
    }
}

pub(super) type Read<T> = Result<T, Reason>;
