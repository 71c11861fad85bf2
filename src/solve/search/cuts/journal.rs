//! The steps of a proof by cuts, in order. A cut is written only if a later step uses it.

use std::fmt::Write;

use super::row::Row;
use crate::certificate::solution::{Prices, Step};
use crate::solve::search::time::workload::Workload;

enum Entry {
    /// Its line, once it has been used.
    Cut(Option<Box<str>>),
    /// Prices for cuts, by their entries.
    Prices(Box<[(u32, u32)]>),
    Split(Box<Step>),
    Enumerate,
    Done,
}

#[derive(Default)]
pub(super) struct Journal {
    entries: Vec<Entry>,
    pub workload: Workload,
}

impl Journal {
    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.entries.len() * size_of::<Entry>() + self.workload.bytes
    }

    /// Keeps a place for a cut of the current case.
    pub fn cut(&mut self) -> usize {
        self.entries.push(Entry::Cut(None));
        self.entries.len() - 1
    }

    pub fn prices(&mut self, rows: &[(&Row, u32)]) {
        let mut prices = Vec::new();
        for &(row, price) in rows {
            let Some(entry) = row.entry else { continue };
            if let Entry::Cut(line @ None) = &mut self.entries[entry] {
                let text = line.insert(format!("{}\n", Step::Cut(row.prices.clone())).into());
                self.workload +=
                    Workload::pricing(row.prices.clients.len() + 8, row.live, text.len());
            }
            self.workload += Workload { pairs: 4 * row.size, steps: 0, bytes: 10 };
            prices.push((entry as u32, price));
        }
        prices.sort_unstable();
        self.workload.steps += 2;
        self.entries.push(Entry::Prices(prices.into()));
    }

    pub fn split(&mut self, step: Step) {
        self.workload += Workload { pairs: 0, steps: 2, bytes: 30 };
        self.entries.push(Entry::Split(Box::new(step)));
    }

    /// An `enumerate` that reads so many pairs.
    pub fn enumerate(&mut self, pairs: usize) {
        self.workload += Workload { pairs, steps: 1, bytes: 10 };
        self.entries.push(Entry::Enumerate);
    }

    pub fn done(&mut self) {
        self.entries.push(Entry::Done);
    }

    pub fn steps(&self) -> String {
        let mut steps = String::new();
        // The entries of the written cuts that the current case knows, and how many of them each
        // postponed case does.
        let (mut known, mut postponed) = (Vec::new(), Vec::new());
        for (at, entry) in (0_u32..).zip(&self.entries) {
            // Writing to a string cannot fail.
            let _ = match entry {
                Entry::Cut(None) => continue,
                Entry::Cut(Some(line)) => {
                    known.push(at);
                    steps.write_str(line)
                }
                Entry::Prices(prices) => {
                    let number = |entry| known.partition_point(|&other| other < entry);
                    let counts =
                        prices.iter().map(|&(e, price)| (number(e), price.into())).collect();
                    writeln!(steps, "{}", Step::Prices(Prices { counts, ..Prices::default() }))
                }
                Entry::Split(step) => {
                    postponed.push(known.len());
                    writeln!(steps, "{step}")
                }
                Entry::Enumerate => writeln!(steps, "{}", Step::Enumerate),
                Entry::Done => {
                    known.truncate(postponed.pop().unwrap_or(0));
                    writeln!(steps, "{}", Step::Done)
                }
            };
        }
        steps
    }
}
