//! The native module `rkz._native`. It converts arguments and calls the library; `rkz/_native.pyi`
//! has its signatures. Reports cross as JSON, in the commands' own keys.

#![forbid(unsafe_code)]

mod claims;
mod clustering;
mod fuzz;
mod work;

use std::ffi::OsString;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    rkz,
    InvalidCertificate,
    PyValueError,
    "The checker rejects the certificate."
);

fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

fn invalid(reason: impl ToString) -> PyErr {
    InvalidCertificate::new_err(reason.to_string())
}

/// Runs the `rkz` command, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| rkz::cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::claims::{certify, check_proof, prove};
    #[pymodule_export]
    use super::clustering::{check_arrays, check_file, distances, solve};
    #[pymodule_export]
    use super::fuzz::first_violation;
    #[pymodule_export]
    use super::{InvalidCertificate, command};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
