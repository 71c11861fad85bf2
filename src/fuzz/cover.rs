//! Decides k-Center exactly on a few hundred points, where trying every k-subset would take hours.

use super::{Sample, oracle};

const WORDS: usize = 6;

/// A set of clients, or of candidates.
#[derive(Clone, Copy, Default)]
struct Set([u64; WORDS]);

impl Set {
    const CAPACITY: usize = 64 * WORDS;

    fn of(members: impl Iterator<Item = usize>) -> Self {
        let mut set = Self::default();
        members.for_each(|member| set.0[member / 64] |= 1 << (member % 64));
        set
    }

    fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    fn is_empty(self) -> bool {
        self.0 == [0; WORDS]
    }

    fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(at, word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| 64 * at + rest.trailing_zeros() as usize)
        })
    }
}

/// At most k centres with every point within `radius` of one, if there are such. The outer `None`
/// means that the sample is too large to search.
pub(super) fn within(sample: &Sample, radius: f64) -> Option<Option<Vec<usize>>> {
    let (n, m) = (sample.points.len(), sample.facilities.len());
    if n.max(m) > Set::CAPACITY {
        return None;
    }
    let near = |p: usize, f: usize| {
        oracle::distance(sample.metric, &sample.points[p], &sample.facilities[f]) <= radius
    };
    let covers: Vec<Set> = (0..m).map(|f| Set::of((0..n).filter(|&p| near(p, f)))).collect();
    let holds = |set: Set, p: usize| set.0[p / 64] >> (p % 64) & 1 == 1;
    let covered_by = (0..n).map(|p| Set::of((0..m).filter(|&f| holds(covers[f], p)))).collect();
    Some(Search { covers, covered_by }.extend(Set::of(0..n), Set::of(0..m), sample.k))
}

struct Search {
    /// For each candidate, the clients near it.
    covers: Vec<Set>,
    /// For each client, the candidates near it.
    covered_by: Vec<Set>,
}

impl Search {
    /// Some centre must cover the client with the fewest choices, so this tries each of them. One
    /// that has been tried is not `allowed` again.
    fn extend(&self, uncovered: Set, mut allowed: Set, left: usize) -> Option<Vec<usize>> {
        if uncovered.is_empty() {
            return Some(Vec::new());
        }
        if left == 1 {
            let narrow = |set: Set, p: usize| {
                Some(set.and(self.covered_by[p])).filter(|set| !set.is_empty())
            };
            return uncovered
                .iter()
                .try_fold(allowed, narrow)?
                .iter()
                .next()
                .map(|center| vec![center]);
        }
        let choices = uncovered
            .iter()
            .map(|p| self.covered_by[p].and(allowed))
            .min_by_key(|set| set.len())?;
        choices.iter().find_map(|center| {
            allowed = allowed.without(Set::of(std::iter::once(center)));
            let mut centers =
                self.extend(uncovered.without(self.covers[center]), allowed, left - 1)?;
            centers.push(center);
            Some(centers)
        })
    }
}
