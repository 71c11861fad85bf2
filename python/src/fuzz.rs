//! Fuzzes a Python function. It is called on the caller's thread, as the caller's own code would be.

use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use rkz::cli::embed::{self, Reply};
use rkz::fuzz::{Contract, Grouping};
use serde_json::json;

use crate::value_error;

#[derive(FromPyObject)]
pub struct Terms {
    cases: u64,
    seed: u64,
    ratio: String,
    tolerance: f64,
    max_points: Option<usize>,
    exponents: Vec<u32>,
    groups: String,
    weighted: bool,
    medoids: bool,
}

impl Terms {
    fn contract(&self) -> PyResult<Contract> {
        let mut contract = Contract::default();
        (contract.ratio, contract.tolerance) =
            (self.ratio.parse().map_err(value_error)?, self.tolerance);
        let domain = &mut contract.domain;
        if let Some(most) = self.max_points {
            (domain.max_points, domain.max_subsets) = (most, None);
        }
        (domain.exponents, domain.weighted, domain.medoids) =
            (self.exponents.clone(), self.weighted, self.medoids);
        domain.grouping = match self.groups.as_str() {
            "any" => Grouping::Any,
            "one" => Grouping::One,
            "singletons" => Grouping::Singletons,
            other => {
                return Err(value_error(format!(
                    "unknown groups {other:?}; use any, one or singletons"
                )));
            }
        };
        Ok(contract)
    }
}

/// The first violation as JSON, shrunk. `call` maps an instance's JSON to whether the solver
/// returned, and then its answer or else its traceback. Whatever `call` raises ends the run.
#[pyfunction]
pub fn first_violation(py: Python<'_>, call: Py<PyAny>, terms: Terms) -> PyResult<Option<String>> {
    let raised = Arc::new(OnceLock::<PyErr>::new());
    let halt = Arc::clone(&raised);
    let solve = move |instance: &str| {
        if halt.get().is_some() {
            return Reply::Halt;
        }
        match Python::attach(|py| call.bind(py).call1((instance,))?.extract()) {
            Ok((true, answer)) => Reply::Answer(answer),
            Ok((false, traceback)) => Reply::Crash(traceback),
            Err(error) => {
                halt.get_or_init(|| error);
                Reply::Halt
            }
        }
    };
    let property = embed::function_property(terms.contract()?, solve).map_err(value_error)?;
    for number in 0..terms.cases {
        let found = py.detach(|| property.check(terms.seed, number));
        if let Some(error) = raised.get() {
            return Err(error.clone_ref(py));
        }
        if let Some(violation) = found.map_err(value_error)? {
            let (invariant, message) = (violation.invariant.to_string(), violation.message);
            let report = json!({ "invariant": invariant, "reason": message, "instance": violation.sample, "case": number });
            return Ok(Some(report.to_string()));
        }
    }
    Ok(None)
}
