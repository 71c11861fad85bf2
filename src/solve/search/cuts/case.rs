//! One case of a proof by cuts: its region, the cuts that it knows, and their LP.

use std::sync::Arc;

use itertools::Itertools;

use super::cut::{Cut, Pricer};
use super::journal::Journal;
use super::lp::Lp;
use super::row::Row;
use super::separate::broken_cuts;
use crate::check::solution::{CUT_OVERHEAD, MAX_SHARES};
use crate::solve::search::layout::tile::{LANES, PerClient, Tile};
use crate::solve::search::lower::region::Region;
use crate::solve::search::setting::Setting;

/// The cuts of about so many rounds are looked through before new ones are sought.
const REMEMBERED_ROUNDS: usize = 6;
/// A step that closes a smaller share of the free candidates is not worth its line of the proof.
const WORTH_FIXING: f64 = 0.15;

#[derive(Clone)]
pub(super) struct Case<'a> {
    setting: Setting<'a>,
    pub region: Region,
    /// The case's work is added to the LP's.
    pub lp: Lp<'a>,
    /// Every cut that it knows, whether or not the LP still has it.
    pool: Vec<Arc<Row>>,
    /// At least their size as the checker counts it, and a sixteenth of their bytes.
    size: usize,
}

impl<'a> Case<'a> {
    pub fn whole(setting: Setting<'a>) -> Self {
        let (region, mut lp) = (Region::whole(setting.problem), Lp::new(setting.problem));
        lp.add_rows(region.open.iter().map(|&f| Arc::new(Row::holding_open(setting.problem, f))));
        Self { setting, region, lp, pool: Vec::new(), size: 0 }
    }

    /// The memory that a copy takes.
    pub fn bytes(&self) -> usize {
        16 * self.setting.problem.ranks.len() + 32 * self.pool.len()
    }

    /// Whether its cuts are nearing the checker's limit.
    pub fn is_full(&self) -> bool {
        self.size > MAX_SHARES / 2
    }

    /// The most cuts in one round.
    pub fn cuts_at_once(&self) -> usize {
        10 + self.setting.problem.k() + self.lp.rows.len() / 2
    }

    /// Adds cuts that the solution breaks, from the pool if it has some. False if there are none.
    pub fn separate(
        &mut self,
        openings: &[(usize, f64)],
        ceiling: f64,
        journal: &mut Journal,
    ) -> bool {
        let (Setting { problem, control, .. }, most) = (self.setting, self.cuts_at_once());
        // The rows that the LP has are not met exactly either.
        let notable = 0.01 + 1.5 * self.lp.lack;
        let recent = self.pool.iter().rev().take(REMEMBERED_ROUNDS * most);
        self.lp.work += recent.clone().map(|row| 15 + 2 * row.runs.len()).sum::<usize>();
        let present = self.lp.rows.iter().map(|it| it.row.entry).sorted_unstable().collect_vec();
        let absent = recent.filter(|row| present.binary_search(&row.entry).is_err());
        let known = most_broken(absent.map(|row| (self.lp.lack_of(row), row)), notable, most);
        if known.len() >= 3 {
            self.lp.add_rows(known.into_iter().cloned());
            return true;
        }
        let limits = self.region.limits(problem, ceiling);
        let cuts = broken_cuts(problem, openings, (ceiling, &limits), control);
        let per_opening = if problem.is_radius() { 1 } else { 5 };
        self.lp.work += problem.weights.memberships.len() * (30 + per_opening * openings.len());
        self.add_cuts(most_broken(cuts, notable, most), ceiling, journal)
    }

    /// False if none could be added.
    pub fn add_cuts(
        &mut self,
        cuts: impl IntoIterator<Item = Cut>,
        ceiling: f64,
        journal: &mut Journal,
    ) -> bool {
        let Setting { problem, control, .. } = self.setting;
        let (limits, known) = (self.region.limits(problem, ceiling), self.pool.len());
        let mut pricer = Pricer::new(problem, control, &self.region, (ceiling, &limits));
        for row in cuts.into_iter().filter_map(|cut| pricer.row(&cut)) {
            let size = row.size.max(5 * row.runs.len()) + row.prices.clients.len() + CUT_OVERHEAD;
            if self.size + size > MAX_SHARES {
                break;
            }
            self.size += size;
            self.pool.push(Arc::new(Row { entry: Some(journal.cut()), ..row }));
        }
        self.lp.work += pricer.work;
        self.lp.add_rows(self.pool[known..].iter().cloned());
        self.pool.len() > known
    }

    /// Prices the LP's duals as the checker will, and says whether they refute the case. The step
    /// is written if they do, or if they close enough candidates. Some centre must be missing.
    pub fn settle(&mut self, journal: &mut Journal) -> bool {
        let Self { setting: Setting { problem, .. }, region, lp, .. } = self;
        let distance = (problem.k() as f64 - lp.value).abs();
        let scale = (10.0 * lp.rows.len() as f64 / distance).clamp(1e3, 1e7).round();
        let cuts = lp.rows.iter().filter(|it| it.row.entry.is_some());
        let prices = cuts.map(|it| (&*it.row, (f64::from(it.price) * scale) as u32));
        let prices = prices.filter(|&(_, price)| price > 0).collect_vec();
        let mut gains = vec![Tile::ZERO; problem.ranks.len().div_ceil(LANES)];
        for &(row, price) in &prices {
            for (run, shares) in row.iter() {
                gains[run] += Tile(shares.0.map(f64::from)) * f64::from(price);
            }
            lp.work += 8 * row.runs.len();
        }
        let gain = |&candidate: &usize| gains.at(problem.ranks[candidate]);
        let mut ranked = region.free.iter().map(gain).collect_vec();
        let (taken, &mut last, _) =
            ranked.select_nth_unstable_by(region.missing(problem) - 1, |a, b| b.total_cmp(a));
        let most = taken.iter().sum::<f64>() + last + region.open.iter().map(gain).sum::<f64>();
        let required: f64 = prices.iter().map(|&(_, price)| f64::from(price)).sum();
        let spare = most - required + 1e-9 * (most + required);
        let stays = |candidate: &usize| last - gain(candidate) <= spare;
        let closed = region.free.iter().filter(|f| !stays(f)).count();
        if spare >= 0.0 && (closed as f64) < WORTH_FIXING * region.free.len() as f64 {
            return false;
        }
        journal.prices(&prices);
        if spare >= 0.0 {
            region.free.retain(stays);
            lp.restrict(region.live());
        }
        spare < 0.0
    }
}

/// Up to `most` of the items that lack more than `notable`, the worst first.
fn most_broken<T>(items: impl IntoIterator<Item = (f64, T)>, notable: f64, most: usize) -> Vec<T> {
    let broken = items.into_iter().filter(|(lack, _)| *lack > notable);
    broken.sorted_by(|a, b| b.0.total_cmp(&a.0)).take(most).map(|(_, item)| item).collect()
}
