//! Instances on which the projection lemma and the midpoint closure do as badly as they can.

use itertools::{Itertools, chain};
use rug::{Complete, Integer, Rational};

use crate::instance::{Groups, Instance, Metric, Points, Rounding, Space};
use crate::prove::rationals::nearest_double;

/// A planar instance, with a set B of facilities for which cost(B) ≤ OPT.
///
/// Every number is a terminating decimal. At z = 1 every weight is 1, and cost(B) = OPT = 1.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorstCase {
    /// The clients.
    pub points: Vec<[Rational; 2]>,
    /// Each client's weight, in every group that it is in.
    pub weights: Vec<Rational>,
    /// The power of the distances.
    pub z: u32,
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
            weights: vec![1.into(); 2],
            z: 1,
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
        Self::closure_for_medians(decimals.into())
    }

    pub(crate) fn closure_for_medians(decimals: u32) -> Self {
        let scale = Integer::u_pow_u(10, decimals.max(3)).complete();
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
            weights: vec![1.into(); 5],
            z: 1,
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

    /// A bad case for z > 1: the best centre in cl(B) costs almost (1 + 4/√5)ᶻ times the optimum.
    /// `decimals` is from 3 to 12.
    ///
    /// B is two chords of the circle of radius 2 around o, and there are decoys for the midpoints,
    /// as in [`Self::closure`] but with α = 2/√5. Each member f of the closure has a client of its
    /// own, who is alone in a group, is a little nearer to B than to o, and is weighted to cost 1
    /// at o. For a decoy it is halfway to the member of B opposite, where Case 1 is tight. For f in
    /// B it is on the circle through f, o and the chord's other end, where Case 2 is tight.
    pub(crate) fn closure_for_powers(z: u32, decimals: u32) -> Self {
        let scale = 10u64.pow(decimals);
        let step = (scale as f64).recip();
        let decimal = |value: f64| Rational::from(((value * scale as f64).round() as i64, scale));
        let point = |terms: &[(f64, [f64; 2])]| {
            [0, 1].map(|axis| decimal(terms.iter().map(|(factor, at)| factor * at[axis]).sum()))
        };
        let root = 5f64.sqrt();
        let circle =
            [[2.0, 0.0], [-1.2, 1.6], [-2.0 / root, 4.0 / root], [-2.0 / root, -4.0 / root]];
        let [a, b, c, d] = circle;
        let (inward, bulge) = (1.0 - step, root - 2.0);
        // (0.6·end + f)/1.6 is the unit vector at right angles to `end`, on the side of f.
        let against = |(f, end)| point(&[(0.5 + step - 0.375 * bulge, end), (-0.625 * bulge, f)]);
        let halfway = |end| point(&[(0.5 + step, end)]);
        let decoys = [
            point(&[(inward, a), (inward, b)]),
            point(&[(inward, c), (inward, d)]),
            // This catches the midpoint of a and d.
            point(&[(-1.0, c)]),
        ];
        let weight = decimal((1.0 + bulge * bulge).sqrt().recip().powi(z as i32));
        Self {
            points: chain([(a, b), (b, a), (c, d), (d, c)].map(against), [d, a, c].map(halfway))
                .collect(),
            weights: [vec![weight; 4], vec![1.into(); 3]].concat(),
            z,
            facilities: chain!(circle.map(|at| point(&[(1.0, at)])), [on_axis(0)], decoys)
                .collect(),
            groups: (0..7).map(|client| vec![client]).collect(),
            bicriteria: (0..4).collect(),
            optimum: vec![4],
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
        let is_weighted = self.weights.iter().any(|weight| *weight != 1);
        for members in &self.groups {
            let weights =
                members.iter().map(|&it| self.weights.get(it).map_or(1.0, nearest_double));
            groups.push(None, members, is_weighted.then_some(&weights.collect_vec()))?;
        }
        Instance::new(space, groups, self.optimum.len(), self.z)
    }
}

fn on_axis(x: i32) -> [Rational; 2] {
    [x.into(), Rational::new()]
}
