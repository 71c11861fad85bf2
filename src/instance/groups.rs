//! Weighted, overlapping groups of clients.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{InstanceError, MAX_MAGNITUDE, MIN_WEIGHT};

/// A list of groups. They may overlap, and a client need be in none.
///
/// [`Instance::new`](super::Instance::new) validates the members and the weights.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Groups {
    /// Where each group stops in `members` and `weights`.
    ends: Vec<usize>,
    members: Vec<usize>,
    weights: Vec<f64>,
    /// Sparse, so that a million unnamed groups cost nothing here.
    names: BTreeMap<usize, String>,
}

/// One of the [`Groups`].
#[derive(Debug, Clone, Copy)]
pub struct Group<'a> {
    groups: &'a Groups,
    position: usize,
}

impl Groups {
    /// No groups yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// One group, named `all`, of every client at weight 1: k-median and k-means.
    pub fn single(clients: usize) -> Self {
        Self {
            ends: vec![clients],
            names: BTreeMap::from([(0, "all".to_owned())]),
            members: (0..clients).collect(),
            weights: vec![1.0; clients],
        }
    }

    /// Each client its own group, at weight 1: k-center.
    pub fn singletons(clients: usize) -> Self {
        Self::weighted_singletons(vec![1.0; clients])
    }

    /// Each client its own group, at the given weight.
    pub fn weighted_singletons(weights: Vec<f64>) -> Self {
        let clients = weights.len();
        let (ends, members) = ((1..=clients).collect(), (0..clients).collect());
        Self { ends, members, weights, names: BTreeMap::new() }
    }

    /// Adds a group. Without a name it goes by its position; without weights, each is 1.
    pub fn push(
        &mut self,
        name: Option<&str>,
        members: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<(), InstanceError> {
        let group = || name.map_or_else(|| self.len().to_string(), str::to_owned);
        if members.is_empty() {
            return Err(InstanceError::EmptyGroup { group: group() });
        }
        if let Some(weights) = weights.map(<[f64]>::len).filter(|&count| count != members.len()) {
            let members = members.len();
            return Err(InstanceError::WeightCount { group: group(), members, weights });
        }
        self.names.extend(name.map(|name| (self.ends.len(), name.to_owned())));
        self.members.extend(members);
        self.weights.extend(weights.unwrap_or_default());
        self.weights.resize(self.members.len(), 1.0);
        self.ends.push(self.members.len());
        Ok(())
    }

    /// Scales each group's weights to sum to 1, so that its cost is an average.
    pub fn averaged(mut self) -> Result<Self, InstanceError> {
        self.iter().try_for_each(Group::validate_weights)?;
        for position in 0..self.len() {
            let group = self.get(position);
            let (total, span) = (group.total_weight(), group.span());
            if total == 0.0 {
                return Err(InstanceError::NoAverage { group: group.name().into_owned() });
            }
            self.weights[span].iter_mut().for_each(|weight| *weight /= total);
        }
        Ok(self)
    }

    /// How many groups there are.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// One group. Panics if there is no such group.
    pub fn get(&self, position: usize) -> Group<'_> {
        assert!(position < self.len(), "there is no group {position}");
        Group { groups: self, position }
    }

    /// Every group, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Group<'_>> + Clone {
        (0..self.len()).map(|position| Group { groups: self, position })
    }

    pub(super) fn validate(&self, clients: usize) -> Result<(), InstanceError> {
        if self.is_empty() {
            return Err(InstanceError::Empty { what: "groups" });
        }
        let mut last_seen_in = vec![usize::MAX; clients];
        for each in self.iter() {
            let group = || each.name().into_owned();
            if each.members().is_empty() {
                return Err(InstanceError::EmptyGroup { group: group() });
            }
            for &client in each.members() {
                let Some(seen) = last_seen_in.get_mut(client) else {
                    return Err(InstanceError::Member { group: group(), client, clients });
                };
                if std::mem::replace(seen, each.position) == each.position {
                    return Err(InstanceError::RepeatedMember { group: group(), client });
                }
            }
            each.validate_weights()?;
        }
        Ok(())
    }
}

impl<'a> Group<'a> {
    /// The name it was given, or else its position.
    pub fn name(self) -> Cow<'a, str> {
        self.given_name().map_or_else(|| self.position.to_string().into(), Cow::from)
    }

    /// The name it was given.
    pub fn given_name(self) -> Option<&'a str> {
        self.groups.names.get(&self.position).map(String::as_str)
    }

    /// The positions of its clients.
    pub fn members(self) -> &'a [usize] {
        &self.groups.members[self.span()]
    }

    /// The weight of each of its members.
    pub fn weights(self) -> &'a [f64] {
        &self.groups.weights[self.span()]
    }

    /// Each member with its weight.
    pub fn iter(self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + 'a {
        self.members().iter().copied().zip(self.weights().iter().copied())
    }

    /// The sum of its weights.
    pub fn total_weight(self) -> f64 {
        self.weights().iter().sum()
    }

    /// The weighted sum over its members of `client_costs`, which has an entry for every client.
    /// A member of weight 0 adds nothing, even if its cost is infinite.
    pub fn cost(self, client_costs: &[f64]) -> f64 {
        let weighted = self.iter().filter(|&(_, weight)| weight != 0.0);
        weighted.fold(0.0, |sum, (client, weight)| sum + weight * client_costs[client])
    }

    fn span(self) -> std::ops::Range<usize> {
        let ends = &self.groups.ends;
        self.position.checked_sub(1).map_or(0, |previous| ends[previous])..ends[self.position]
    }

    fn validate_weights(self) -> Result<(), InstanceError> {
        let allowed = |weight: f64| weight == 0.0 || (MIN_WEIGHT..=MAX_MAGNITUDE).contains(&weight);
        match self.iter().find(|&(_, weight)| !allowed(weight)) {
            Some((client, value)) => {
                Err(InstanceError::Weight { group: self.name().into_owned(), client, value })
            }
            None => Ok(()),
        }
    }
}
