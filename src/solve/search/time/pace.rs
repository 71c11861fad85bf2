//! Predicts how long the checker will take, so that a time limit can include it.

use std::sync::OnceLock;
use std::time::Instant;

use super::workload::Workload;
use crate::certificate::solution::{Certificate, Prices, Proof, Step};
use crate::check::solution::{check, stores_costs};
use crate::instance::{Groups, Instance};

/// Generous costs, in seconds: of one coordinate of one pair, taken singly; of a byte of the proof,
/// to copy, read and write it; and of one client or candidate in one step.
const PER_COORDINATE: f64 = 1e-9;
const PER_BYTE: f64 = 8e-9;
const PER_POINT: f64 = 1e-8;
const PER_STORED_PAIR: f64 = 5e-9;
/// Checks that are surely shorter than this, in seconds, are not worth measuring the machine for.
const NEGLIGIBLE: f64 = 0.05;
const SAFETY: f64 = 1.3;
/// The clients, and the candidates, in a sample that is timed.
const SIDE: usize = 256;

pub(crate) struct Pace<'a> {
    instance: &'a Instance,
    seconds_per_pair: OnceLock<f64>,
    seconds_for_centers: OnceLock<f64>,
}

impl<'a> Pace<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, seconds_per_pair: OnceLock::new(), seconds_for_centers: OnceLock::new() }
    }

    /// The seconds from the end of the search to a checked result.
    pub fn seconds(&self, workload: Workload) -> f64 {
        let instance = self.instance;
        let dimension = instance.space().geometry().map_or(1, |g| g.clients().dimension());
        let slow_pair = (dimension + 4) as f64 * PER_COORDINATE;
        let asked = workload.pairs;
        let once = Workload::pricing(instance.client_count(), instance.candidate_count(), 0).pairs;
        let (pairs, stored) = match stores_costs(instance) && asked > once / 3 {
            true => (2.0 * once as f64, asked as f64),
            false => (asked as f64, 0.0),
        };
        let per_pair = match pairs * slow_pair < NEGLIGIBLE {
            true => slow_pair,
            false => *self.seconds_per_pair.get_or_init(|| measure(instance).unwrap_or(slow_pair)),
        };
        // The centres' cost is computed for the certificate, the check and the report.
        let centers = match (instance.client_count() * instance.k()) as f64 * slow_pair {
            at_most if at_most < NEGLIGIBLE => at_most,
            at_most => *self.seconds_for_centers.get_or_init(|| {
                measure_centers(instance).map_or(at_most, |once| at_most.min(3.0 * once))
            }),
        };
        let points = (instance.client_count() + instance.candidate_count()) * workload.steps;
        SAFETY * pairs * per_pair
            + stored * PER_STORED_PAIR
            + centers
            + points as f64 * PER_POINT
            + workload.bytes as f64 * PER_BYTE
    }
}

fn sample(count: usize) -> Vec<usize> {
    (0..SIDE).map(|i| i * count / SIDE).collect()
}

/// The seconds for the cost of k centres, from a sample of the clients.
fn measure_centers(instance: &Instance) -> Option<f64> {
    let (clients, k) = (instance.client_count(), instance.k());
    let space = instance.space().select_clients(&sample(clients)).ok()?;
    let part = Instance::new(space, Groups::single(SIDE), k, instance.z()).ok()?;
    let centers: Vec<usize> = (0..k).map(|i| i * instance.candidate_count() / k).collect();
    let started = Instant::now();
    std::hint::black_box(part.client_costs(&centers));
    Some(started.elapsed().as_secs_f64() * clients as f64 / SIDE as f64)
}

/// Times the checker on a sample that is too small for it to use threads.
fn measure(instance: &Instance) -> Option<f64> {
    let space = instance.space().select_clients(&sample(instance.client_count())).ok()?;
    let space = space.select_candidates(&sample(instance.candidate_count())).ok()?;
    let part = Instance::new(space, Groups::single(SIDE), 1, instance.z()).ok()?;
    let time = |clients: usize| {
        let clients = (0..clients).map(|client| (client, 1.0)).collect();
        let step = Step::Prices(Prices { groups: vec![(0, 1.0)], clients, counts: Vec::new() });
        // The proof is unfinished, and is rejected after its one step has been priced.
        let certificate = Certificate::new(&part, &[0], &[], Proof::new(1.0, format!("{step}\n")));
        let once = |_| {
            let started = Instant::now();
            let _ = check(&part, &certificate);
            started.elapsed().as_secs_f64()
        };
        (0..3).map(once).fold(f64::INFINITY, f64::min)
    };
    Some((time(SIDE) - time(0)) / (SIDE * SIDE) as f64).filter(|&seconds| seconds > 0.0)
}
