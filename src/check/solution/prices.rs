//! The Lagrangian bound, and the cuts that come from it.
//!
//! Suppose that X costs at most the ceiling. Write ĉ(p) for the least ĉ(p,f) over f in X. Then
//! Σ_p w_g(p)·ĉ(p) ≤ T for each group g, where T is the ceiling widened by the error of ĉ. So:
//!
//! 1. ĉ(p) ≤ limit(p), the least of T/w_g(p) over the groups and of the balls known around p.
//! 2. For multipliers μ ≥ 0 and a(p) ≤ Σ_g μ_g·w_g(p): Σ_p a(p)·ĉ(p) ≤ T·Σμ.
//! 3. For prices v ≥ 0, let gain(f) be the sum of max(0, v(p) − a(p)·ĉ(p,f)) over the p with
//!    ĉ(p,f) ≤ limit(p). By 1, each p is counted in the gain of its nearest centre, and no term is
//!    negative, so Σ_{f in X} gain(f) ≥ Σv − Σ_p a(p)·ĉ(p).
//! 4. For each known count, "at least N centres lie in S", and λ ≥ 0, add λ to the gain of each
//!    candidate in S. That adds at least λ·N to the gains of X. Likewise for each known cut,
//!    add λ times each candidate's share, with N = 1.
//!
//! Together: **Σ_{f in X} gain(f) ≥ Σv + Σλ·N − T·Σμ**. Gains are rounded up, the right side down.

use super::case::{Case, Choices, Demand, Status};
use super::costs::Block;
use super::horizon;
use super::rounding::Tolerance;
use super::savings::{Offer, Savings};
use crate::certificate::solution::Prices;
use crate::instance::Instance;

/// Prices other than 0 lie in this range. Their sums then cannot overflow, and a product that
/// underflows is too small to change a price that it is taken from.
const PRICE_RANGE: std::ops::RangeInclusive<f64> = 1e-250..=1e250;

/// The rule for one instance and one ceiling.
pub(super) struct PriceRule<'a> {
    instance: &'a Instance,
    tolerance: Tolerance,
    /// T above.
    ceiling: f64,
    /// limit(p), before any ball is known.
    limits: Vec<f64>,
    savings: Savings<'a>,
}

impl<'a> PriceRule<'a> {
    pub fn new(instance: &'a Instance, ceiling: f64) -> Self {
        let tolerance = Tolerance::of(instance);
        let ceiling = (ceiling * (1.0 + tolerance.pair)).next_up();
        let mut limits = vec![f64::INFINITY; instance.client_count()];
        for (client, weight) in instance.groups().iter().flat_map(|group| group.iter()) {
            if weight > 0.0 {
                limits[client] = limits[client].min((ceiling / weight).next_up());
            }
        }
        Self { instance, tolerance, ceiling, limits, savings: Savings::new(instance) }
    }

    /// Refutes the case if no choice has gains enough, or else settles each candidate that every
    /// choice with gains enough agrees on.
    pub fn apply(&mut self, prices: &Prices, case: &mut Case) -> Result<(), String> {
        self.validate(prices, case)?;
        let Some(Choices { open, mut free, missing }) = case.choices(self.instance.k()) else {
            return Ok(());
        };
        horizon::arrange(self.instance, &mut free);
        let gains = self.gains(prices, case, &[open.as_slice(), &free].concat());
        let (open_gains, free_gains) = gains.split_at(open.len());
        let mut ranked: Vec<(f64, usize)> = free_gains.iter().copied().zip(free).collect();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (best, rest) = ranked.split_at(missing);

        // No choice gains more than the open candidates and the best of the free ones.
        let most = sum_up(open_gains.iter().copied().chain(best.iter().map(|&(gain, _)| gain)));
        let spare = (most - self.required_gain(prices, case)).next_up();
        if spare < 0.0 {
            case.refute();
            return Ok(());
        }
        // The best choice with one of the rest gives up the last of the best, and the best choice
        // without one of the best takes the first of the rest. Either loses the difference.
        let loses_too_much = |given_up: f64, taken: f64| (given_up - taken).next_down() > spare;
        for &(gain, candidate) in rest {
            if best.last().is_none_or(|&(last, _)| loses_too_much(last, gain)) {
                case.settle(candidate, Status::Closed);
            }
        }
        for &(gain, candidate) in best {
            if rest.first().is_none_or(|&(first, _)| loses_too_much(gain, first)) {
                case.settle(candidate, Status::Open);
            }
        }
        Ok(())
    }

    /// Learns that the shares min(1, gain(f) / required) of X add up to at least 1.
    ///
    /// If a centre's share is 1 that is plain, since no share is negative. If none is, it is the
    /// inequality divided by its right side. X holds no closed candidate, so those need no share.
    pub fn cut(&mut self, prices: &Prices, case: &mut Case) -> Result<(), String> {
        self.validate(prices, case)?;
        let Some(Choices { open, free, .. }) = case.choices(self.instance.k()) else {
            // There is no X, so anything holds of it. The cut still takes its number.
            return case.add_cut(Vec::new());
        };
        let required = Some(self.required_gain(prices, case)).filter(|&required| required > 0.0);
        let required = required.ok_or("a cut must require a gain above 0")?;
        let live = [open, free].concat();
        let gains = self.gains(prices, case, &live);
        let gaining = live.into_iter().zip(gains).filter(|&(_, gain)| gain > 0.0);
        case.add_cut(gaining.map(|(f, gain)| (f, (gain / required).next_up().min(1.0))).collect())
    }

    /// The format already makes amounts finite and not negative, and positions increasing.
    fn validate(
        &self,
        Prices { groups, clients, counts }: &Prices,
        case: &Case,
    ) -> Result<(), String> {
        if let Some((group, _)) = groups.iter().find(|g| g.0 >= self.instance.groups().len()) {
            return Err(format!("there is no group {group}"));
        }
        if let Some((client, _)) = clients.iter().find(|c| c.0 >= self.instance.client_count()) {
            return Err(format!("there is no client {client}"));
        }
        if let Some((count, _)) = counts.iter().find(|c| c.0 >= case.demands().len()) {
            return Err(format!("this case has no count or cut {count}"));
        }
        match clients
            .iter()
            .chain(counts)
            .find(|(_, price)| *price != 0.0 && !PRICE_RANGE.contains(price))
        {
            Some((_, price)) => Err(format!("the price {price:e} is outside {PRICE_RANGE:?}")),
            None => Ok(()),
        }
    }

    /// At most Σv + Σλ·N − T·Σμ.
    fn required_gain(&self, prices: &Prices, case: &Case) -> f64 {
        let total: f64 = prices.clients.iter().map(|&(_, price)| price).sum();
        let mut total = total * (1.0 - self.tolerance.sum);
        for &(demand, price) in &prices.counts {
            let least = match case.demands()[demand] {
                Demand::Count(count) => count.centers as f64,
                Demand::Cut(_) => 1.0,
            };
            total = (total + (price * least).next_down()).next_down();
        }
        let multipliers = sum_up(prices.groups.iter().map(|&(_, multiplier)| multiplier));
        (total - (self.ceiling * multipliers).next_up()).next_down()
    }

    fn offers(&self, prices: &Prices, case: &Case) -> Vec<Offer> {
        let down = |value: f64| value.next_down().max(0.0);
        let mut weights = vec![0.0; self.instance.client_count()];
        for &(group, multiplier) in &prices.groups {
            for (client, weight) in self.instance.groups().get(group).iter() {
                weights[client] = down(weights[client] + down(multiplier * weight));
            }
        }
        let mut limits = self.limits.clone();
        for &(client, cost) in case.balls() {
            limits[client] = limits[client].min(cost);
        }
        // One more step down takes off a factor of at least 1 − u, which pays for rounding the
        // product of this weight and a cost.
        let offer = |&(client, price): &(usize, f64)| Offer {
            client,
            price,
            weight: down(weights[client]),
            limit: limits[client],
        };
        prices.clients.iter().filter(|&&(_, price)| price > 0.0).map(offer).collect()
    }

    /// At least gain(f), for each of the candidates.
    fn gains(&mut self, prices: &Prices, case: &Case, candidates: &[usize]) -> Vec<f64> {
        let sums = self.savings.at(candidates, &self.offers(prices, case));
        let mut gains = vec![0.0; self.instance.candidate_count()];
        for (&candidate, sum) in candidates.iter().zip(sums) {
            gains[candidate] = sum * (1.0 + self.tolerance.sum);
        }
        let mut add = |f: usize, amount: f64| gains[f] = (gains[f] + amount).next_up();
        let mut block = None;
        for &(demand, price) in prices.counts.iter().filter(|&&(_, price)| price > 0.0) {
            match &case.demands()[demand] {
                Demand::Count(count) => {
                    let block = block.get_or_insert_with(|| Block::new(self.instance, candidates));
                    for (&candidate, &cost) in candidates.iter().zip(block.costs(count.client)) {
                        if (cost <= count.cost) == count.inside {
                            add(candidate, price);
                        }
                    }
                }
                Demand::Cut(shares) => {
                    shares.iter().for_each(|&(f, share)| add(f, (price * share).next_up()));
                }
            }
        }
        candidates.iter().map(|&candidate| gains[candidate]).collect()
    }
}

fn sum_up(terms: impl Iterator<Item = f64>) -> f64 {
    terms.fold(0.0, |sum, term| (sum + term).next_up())
}
