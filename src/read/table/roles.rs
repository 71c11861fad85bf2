//! Which columns serve for what.

use super::header::Header;
use crate::read::{Options, ReadError};

#[derive(Default)]
pub(super) struct Roles {
    pub coordinates: Vec<usize>,
    pub groups: Vec<usize>,
    pub weight: Option<usize>,
    pub name: Option<usize>,
    /// The table may hold distances, in which a missing value means something else.
    pub may_be_matrix: bool,
}

impl Roles {
    /// The weights and groups that the options name.
    pub fn given(header: &Header, options: &Options) -> Result<Self, ReadError> {
        let groups = header.find_all("--group", &options.groups)?;
        let weight = options.weight.as_deref().map(|name| header.find(name)).transpose()?;
        Ok(Self { groups, weight, ..Self::default() })
    }

    /// The columns that go into the instance.
    pub fn used(&self) -> Vec<usize> {
        [&self.coordinates, &self.groups, self.weight.as_slice()].concat()
    }
}
