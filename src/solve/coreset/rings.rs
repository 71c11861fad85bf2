//! Algorithm 1 of the paper: rings around a bicriteria solution, cut into small balls.
//!
//! As printed it keeps one ball of each ring, visits only k of the centres, and counts a point in
//! every ball that holds it. Here each client has one nearest centre, one ring and one cell.

use std::collections::BTreeMap;

use super::partition::{cost_exponent, length};
use super::summary::Summary;
use crate::instance::{Instance, power};
use crate::solve::Bicriteria;

pub(super) fn summarise<'a>(
    instance: &'a Instance,
    bicriteria: &Bicriteria,
    epsilon: f64,
) -> Summary<'a> {
    let z = cost_exponent(instance);
    let alpha = bicriteria.kappa().max(1.0);
    let tau = instance.groups().iter().map(|group| group.total_weight()).fold(0.0, f64::max);
    // With cost(B) = 0, no weight or no lower bound, R is 0: only coincident points merge.
    let base = match (bicriteria.cost / (alpha * tau)).powf(f64::from(z).recip()) {
        base if base.is_normal() => base,
        _ => 0.0,
    };

    let mut rings = BTreeMap::<_, Vec<_>>::new();
    let mut outer_radii = Vec::new();
    for (client, center) in instance.assignment(&bicriteria.centers).into_iter().enumerate() {
        let radius = outer_radius(length(instance, instance.distance(client, center)), base);
        rings.entry((center, radius.to_bits())).or_default().push(client);
        outer_radii.push(radius);
    }

    let fineness = epsilon.min(1.0) / (alpha * power(3.0, z + 2));
    let mut summary = Summary::from_parts(instance, rings.into_values().collect());
    loop {
        let cells = summary.partition.cells().iter().enumerate();
        let wide =
            cells.filter(|(_, cell)| cell.radius > fineness * outer_radii[cell.representative]);
        let wide: Vec<_> = wide.map(|(position, _)| position).collect();
        if !summary.partition.split(&wide) {
            return summary;
        }
    }
}

/// The least 2ʲ·R, for j ≥ 0, that reaches `distance`.
fn outer_radius(distance: f64, base: f64) -> f64 {
    let mut radius = base;
    while 0.0 < radius && radius < distance {
        radius *= 2.0;
    }
    radius
}
