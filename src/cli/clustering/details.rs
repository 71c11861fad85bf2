//! What a method's stages measured, as text and as JSON.

use serde_json::{Value, json};

use super::report::{field, scope};
use crate::numbers::{at_least, at_most, counted, number, percent};
use crate::solve::{Bicriteria, Details, Guarantee, Origin, Solution, Stop};

pub(super) fn print(solution: &Solution) {
    match solution.details() {
        Details::Search => {}
        Details::Fpt { bicriteria, closure, guarantee } => {
            print_bicriteria(bicriteria);
            field("Closure", counted(closure.len(), "candidate"));
            field("Guarantee", describe(*guarantee, solution));
        }
        Details::Epas { coreset_size, coreset_error, guesses, net_size, guarantee } => {
            let (size, error) = (counted(*coreset_size, "point"), percent(*coreset_error));
            field("Coreset", format_args!("{size}, every cost within {error}"));
            let nets = counted(*net_size, "candidate");
            field("Guesses", format_args!("{guesses} of a leader and a radius, giving {nets}"));
            field("Guarantee", describe(*guarantee, solution));
        }
    }
    print_stop(solution.stop());
}

pub(super) fn print_stop(stop: Stop) {
    match stop {
        Stop::Finished => {}
        Stop::TimeLimit => field("Stopped", "at the time limit; --time-limit allows more"),
        Stop::Interrupted => field("Stopped", "on request"),
        Stop::ProofSize => field("Stopped", "at the limit on the size of a proof"),
        Stop::Precision => field("Stopped", "at the limit of double precision"),
    }
}

pub(in crate::cli) fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Finished => "finished",
        Stop::TimeLimit => "time_limit",
        Stop::Interrupted => "interrupted",
        Stop::ProofSize => "proof_size",
        Stop::Precision => "precision",
    }
}

pub(super) fn add_to_json(solution: &Solution, object: &mut Value) {
    object["stop"] = json!(stop_name(solution.stop()));
    let guarantee = match solution.details() {
        Details::Search => return,
        Details::Fpt { bicriteria, closure, guarantee } => {
            object["bicriteria"] = bicriteria_json(bicriteria);
            object["closure"] = json!(closure);
            guarantee
        }
        Details::Epas { coreset_size, coreset_error, guesses, net_size, guarantee } => {
            object["coreset"] = json!({ "size": coreset_size, "error_bound": coreset_error });
            object["guesses"] = json!(guesses);
            object["net_size"] = json!(net_size);
            guarantee
        }
    };
    object["guarantee"] = json!(guarantee.ratio());
    object["guarantee_note"] = json!(describe(*guarantee, solution));
}

pub(super) fn print_bicriteria(bicriteria: &Bicriteria) {
    let (size, origin) = (bicriteria.centers.len(), origin(bicriteria.origin));
    let (cost, bound) = (number(bicriteria.cost), at_least(bicriteria.lower_bound));
    let kappa = at_most(bicriteria.kappa(), 5);
    field(
        "Bicriteria",
        format_args!("|B| = {size} ({origin}), cost {cost}, lower bound {bound}, κ = {kappa}"),
    );
}

pub(super) fn bicriteria_json(bicriteria: &Bicriteria) -> Value {
    json!({
        "size": bicriteria.centers.len(),
        "centers": bicriteria.centers,
        "cost": bicriteria.cost,
        "lower_bound": bicriteria.lower_bound,
        "kappa": bicriteria.kappa(),
        "origin": origin(bicriteria.origin),
    })
}

fn origin(origin: Origin) -> &'static str {
    match origin {
        Origin::Given => "given",
        Origin::LpRounding => "LP rounding",
        Origin::LpFiltering => "LP filtering",
        Origin::LocalSearch => "local search",
    }
}

fn describe(guarantee: Guarantee, solution: &Solution) -> String {
    let within =
        |ratio: String| format!("at most {ratio} times the optimum{}", scope(solution.verified()));
    match guarantee {
        Guarantee::Euclidean(ratio) => format!("{} (Euclidean space)", within(at_most(ratio, 5))),
        Guarantee::Metric(ratio) => format!(
            "{}: outside Euclidean space only the factor 3^z applies, as (2 + κ^(1/z))^z",
            within(at_most(ratio, 5))
        ),
        Guarantee::Scheme(ratio) => within(ratio.to_string()),
        Guarantee::CutShort => "does not hold, as the run was cut short".to_owned(),
        Guarantee::NotMetric => "does not hold: these distances break the triangle inequality, \
                                 which even the factor 3^z needs"
            .to_owned(),
        Guarantee::NoLowerBound => {
            "does not hold, as the lower bound leaves κ unbounded".to_owned()
        }
    }
}
