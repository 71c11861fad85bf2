//! Binary codes whose weights and distances are all near half their length.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{HardnessError, MAX_VERTICES, ensure_within};

/// A linear code whose balance has been measured on every word.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Code {
    /// Bit j of a message's word is the parity of `message & columns[j]`.
    columns: Vec<usize>,
    lightest: usize,
    heaviest: usize,
}

impl Code {
    /// A code of `words` words, with every weight and distance within `eta`·t of t/2.
    ///
    /// Its length t is that of the Hadamard code, which is exactly balanced, or
    /// O(log `words` / `eta`²) with random columns, whichever is less.
    pub fn balanced(words: usize, eta: f64, seed: u64) -> Result<Self, HardnessError> {
        if !(0.0..0.1).contains(&eta) {
            return Err(HardnessError::Eta(eta));
        }
        ensure_within("code words", words, MAX_VERTICES)?;
        let messages = (words.max(1) + 1).next_power_of_two();
        // By Hoeffding's inequality and a union bound, half of all draws of this length serve.
        let length = ((4.0 * messages as f64).ln() / (2.0 * eta * eta)).ceil();
        if length >= messages as f64 {
            return Ok(Self::measured((0..messages).collect(), messages));
        }
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        loop {
            let columns = (0..length as usize).map(|_| rng.random_range(0..messages)).collect();
            let code = Self::measured(columns, messages);
            if code.eta() <= eta {
                return Ok(code);
            }
        }
    }

    /// Two words differ in the word of the sum of their messages, so the weights of all the
    /// nonzero messages cover every distance as well.
    fn measured(columns: Vec<usize>, messages: usize) -> Self {
        let weight = |message| columns.iter().filter(|&&column| parity(message & column)).count();
        let (lightest, heaviest) =
            (1..messages).map(weight).minmax().into_option().unwrap_or_default();
        Self { columns, lightest, heaviest }
    }

    /// The length t of each word.
    pub fn length(&self) -> usize {
        self.columns.len()
    }

    /// The bits of a word. Only the words that were asked for, counted from 0, are balanced.
    pub fn word(&self, position: usize) -> impl Iterator<Item = bool> + '_ {
        self.columns.iter().map(move |column| parity((position + 1) & column))
    }

    /// The measured balance: no weight or distance is farther than η·t from t/2.
    pub fn eta(&self) -> f64 {
        let off = |weight: usize| (2 * weight).abs_diff(self.length());
        off(self.lightest).max(off(self.heaviest)) as f64 / (2 * self.length()) as f64
    }

    /// The least and the largest of all weights and distances.
    pub(super) fn weight_range(&self) -> (usize, usize) {
        (self.lightest, self.heaviest)
    }
}

fn parity(bits: usize) -> bool {
    bits.count_ones() % 2 == 1
}
