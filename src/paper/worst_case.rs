//! Instances on which the projection lemma and the midpoint closure do as badly as they can.

use rug::{Complete, Integer, Rational};

use crate::instance::{Groups, Instance, Metric, Points, Rounding, Space};
use crate::prove::rationals::nearest_double;

/// A planar instance at z = 1, with a set B of facilities for which cost(B) = OPT = 1.
///
/// Every weight is 1, and every coordinate is a terminating decimal.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorstCase {
    /// The clients.
    pub points: Vec<[Rational; 2]>,
    /// The candidates.
    pub facilities: Vec<[Rational; 2]>,
    /// The members of each group.
    pub groups: Vec<Vec<usize>>,
    /// The positions of B among the facilities.
    pub bicriteria: Vec<usize>,
    /// The positions of an optimal solution among the facilities. There are k of them.
    pub optimum: Vec<usize>,
}

impl WorstCase {
    /// The projection lemma's tight example: the best centre in B costs 3.
    ///
    /// Clients at ±1 are 1 from the optimal centre 0, and 1 from B = {−2, 2}.
    pub fn projection() -> Self {
        Self {
            points: vec![on_axis(-1), on_axis(1)],
            facilities: vec![on_axis(-2), on_axis(2), on_axis(0)],
            groups: vec![vec![0], vec![1]],
            bicriteria: vec![0, 1],
            optimum: vec![2],
        }
    }

    /// The closure's worst case: the best two centres in cl(B) cost within 3·10^−`decimals` of
    /// 1 + A = (3 + √7)/2, which is the closure's guarantee. `decimals` is raised to 3 if less.
    ///
    /// With α = (√7 − 1)/2 and A = 1 + α, four clients, all in B, lie on the unit circle around
    /// the optimal centre o. They form two pairs, each A long, so no member of B serves them
    /// within less than A. A pair's midpoint m is α/2 from o, and a decoy just short of 2m keeps
    /// o out of the closure. A client of the other pair lies opposite, 1 + α from that decoy.
    /// A fifth client, far off and in every group, is 0 from the optimum and 1 from B.
    pub fn closure(decimals: u8) -> Self {
        let scale = Integer::u_pow_u(10, decimals.max(3).into()).complete();
        let step = Rational::from((1, scale.clone()));
        // √7/4 rounded down, so that no client lies outside the unit circle.
        let root = Rational::from(((scale.square_ref().complete() * 7u8).sqrt() / 4u8, scale));
        let quarters = |count: i32| Rational::from((count, 4));
        let hundredths = |x: i32, y: i32| [x, y].map(|value| Rational::from((value, 100)));
        let circle = [
            on_axis(1),
            [-root.clone(), quarters(3)],
            [quarters(1) - &root, quarters(1) + &root],
            [quarters(1) - &root, quarters(-1) - &root],
        ];
        let decoys = [
            [quarters(4) - &root, quarters(3) - &step],
            [quarters(2) - &root - &root + &step, quarters(0)],
            // These catch the other midpoints, and are more than A from some client.
            hundredths(50, -80),
            hundredths(-60, 92),
            on_axis(3),
        ];
        let far = on_axis(6);
        Self {
            points: circle.iter().chain([&far]).cloned().collect(),
            facilities: circle
                .into_iter()
                .chain([on_axis(7), on_axis(0), far])
                .chain(decoys)
                .collect(),
            groups: (0..4).map(|client| vec![client, 4]).collect(),
            bicriteria: (0..5).collect(),
            optimum: vec![5, 6],
        }
    }

    /// The instance, with each coordinate rounded to the nearest double.
    pub fn instance(&self) -> Result<Instance, crate::instance::InstanceError> {
        let rounded = |rows: &[[Rational; 2]]| {
            Points::new(2, rows.iter().flatten().map(nearest_double).collect())
        };
        let (clients, candidates) = (rounded(&self.points)?, rounded(&self.facilities)?);
        let space = Space::points(clients, Some(candidates), Metric::L2, Rounding::Exact)?;
        let mut groups = Groups::new();
        self.groups.iter().try_for_each(|members| groups.push(None, members, None))?;
        Instance::new(space, groups, self.optimum.len(), 1)
    }
}

fn on_axis(x: i32) -> [Rational; 2] {
    [x.into(), Rational::new()]
}
