//! The digest that ties a certificate to its instance.

use sha2::{Digest, Sha256};

use crate::instance::Instance;

/// SHA-256 of all that defines the instance but k and z, in hexadecimal.
///
/// It is taken of the values and not of the file, so that saving a table with other line ends or
/// another delimiter keeps its certificates. Each list carries its length, so no two instances
/// give the same bytes.
pub(crate) fn digest(instance: &Instance) -> String {
    let mut hash = Hash(Sha256::new());
    hash.count(instance.client_count());
    hash.count(instance.candidate_count());
    if let Some(geometry) = instance.space().geometry() {
        hash.text(&format!("{} {}", geometry.metric(), geometry.rounding()));
        hash.doubles(geometry.clients().values());
        hash.doubles(geometry.candidates().values());
    }
    if let Some(distances) = instance.space().distances() {
        hash.text("matrix");
        hash.doubles(distances);
    }
    if let Some(listed) = instance.space().listed() {
        hash.text("pairs");
        hash.doubles(&[listed.absent]);
        for (candidates, distances) in (0..instance.client_count()).map(|it| listed.row(it)) {
            hash.count(candidates.len());
            candidates.iter().for_each(|&candidate| hash.count(candidate as usize));
            hash.doubles(distances);
        }
    }
    hash.count(instance.groups().len());
    for group in instance.groups().iter() {
        hash.text(&group.name());
        hash.count(group.members().len());
        group.members().iter().for_each(|&member| hash.count(member));
        hash.doubles(group.weights());
    }
    hash.0.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

struct Hash(Sha256);

impl Hash {
    fn count(&mut self, count: usize) {
        self.0.update((count as u64).to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.update(text);
    }

    fn doubles(&mut self, values: &[f64]) {
        self.count(values.len());
        // Adding zero turns −0 into 0.
        values.iter().for_each(|value| self.0.update((value + 0.0).to_le_bytes()));
    }
}
