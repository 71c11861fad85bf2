//! Solves linear equations exactly, where the vectors are polynomials.

use std::collections::BTreeMap;

use super::{Monomial, Polynomial, Work};
use crate::exact::{Rational, size_in_bits};

/// Gaussian elimination on vectors that are added one at a time.
#[derive(Default)]
pub(in super::super) struct Echelon {
    /// By its leading monomial, each reduced vector, and its making: the vector with the number k
    /// is written as the node k.
    rows: BTreeMap<Monomial, (Polynomial, Polynomial)>,
}

impl Echelon {
    /// Says whether the vector is independent of the earlier ones.
    pub fn insert(&mut self, number: usize, vector: Polynomial, work: &Work<'_>) -> Option<bool> {
        let row = self.reduced(vector, Polynomial::node(number), work)?;
        let lead = row.0.leading().map(|lead| lead.0.clone());
        Some(lead.map(|lead| self.rows.insert(lead, row)).is_some())
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Numbers of vectors, with factors that make them cancel `vector`.
    pub fn cancel(&self, vector: Polynomial, work: &Work<'_>) -> Option<Vec<(usize, Rational)>> {
        let (rest, making) = self.reduced(vector, Polynomial::default(), work)?;
        rest.is_zero().then(|| making.0.into_iter().map(|(number, c)| (number.0[0], c)).collect())
    }

    fn reduced(
        &self,
        mut vector: Polynomial,
        mut making: Polynomial,
        work: &Work<'_>,
    ) -> Option<(Polynomial, Polynomial)> {
        while let Some((lead, c)) = vector.leading()
            && let Some((row, row_making)) = self.rows.get(lead)
        {
            let factor = -c.clone() / row.coefficient(lead);
            work.spend(
                (row.weight() + row_making.weight()) * (1 + size_in_bits(&factor) as usize / 512),
            )?;
            vector.add_multiple(&factor, &Monomial::default(), row);
            making.add_multiple(&factor, &Monomial::default(), row_making);
        }
        Some((vector, making))
    }
}
