//! The steps of a proof, one a line.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

const FORMS: &str = "`prices … ; … ; …`, `cut … ; … ; …`, `branch F`, `ball P R`, `count P R N`, \
                     `enumerate` or `done`";

/// One step of a proof by cases that no choice of centres is cheap.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Step {
    /// A Lagrangian bound, which refutes the case or settles some candidates.
    Prices(Prices),
    /// The same inequality, rounded by the fact that centres are whole, and kept for later steps.
    Cut(Prices),
    /// Two cases: the candidate is a centre; it is not.
    Branch { candidate: usize },
    /// Two cases: some centre serves the client at this cost or less; none does.
    Ball { client: usize, cost: f64 },
    /// Two cases: at least so many centres serve the client at this cost or less; fewer do.
    Count { client: usize, cost: f64, centers: usize },
    /// Refutes the case by trying each choice that is left.
    Enumerate,
    /// The case is refuted; on to the next.
    Done,
}

/// Amounts by position. Positions increase, and one that is absent has the amount 0.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Prices {
    pub groups: Vec<(usize, f64)>,
    pub clients: Vec<(usize, f64)>,
    /// By the order in which the case learnt its counts and cuts.
    pub counts: Vec<(usize, f64)>,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Prices(prices) => write!(f, "prices{prices}"),
            Self::Cut(prices) => write!(f, "cut{prices}"),
            Self::Branch { candidate } => write!(f, "branch {candidate}"),
            Self::Ball { client, cost } => write!(f, "ball {client} {cost:?}"),
            Self::Count { client, cost, centers } => write!(f, "count {client} {cost:?} {centers}"),
            Self::Enumerate => f.write_str("enumerate"),
            Self::Done => f.write_str("done"),
        }
    }
}

impl FromStr for Step {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        match line.trim_start().split_once([' ', '\t']) {
            Some(("prices", lists)) => return lists.parse().map(Self::Prices),
            Some(("cut", lists)) => return lists.parse().map(Self::Cut),
            _ => {}
        }
        match *line.split_ascii_whitespace().take(5).collect::<Vec<_>>() {
            ["branch", candidate] => Ok(Self::Branch { candidate: parse_position(candidate)? }),
            ["ball", client, cost] => {
                Ok(Self::Ball { client: parse_position(client)?, cost: parse_amount(cost)? })
            }
            ["count", client, cost, centers] => Ok(Self::Count {
                client: parse_position(client)?,
                cost: parse_amount(cost)?,
                centers: parse_position(centers)?,
            }),
            ["enumerate"] => Ok(Self::Enumerate),
            ["done"] => Ok(Self::Done),
            _ => Err(format!("expected {FORMS}")),
        }
    }
}

impl fmt::Display for Prices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_amounts(f, &self.groups)?;
        f.write_str(" ;")?;
        write_amounts(f, &self.clients)?;
        f.write_str(" ;")?;
        write_amounts(f, &self.counts)
    }
}

impl FromStr for Prices {
    type Err = String;

    fn from_str(lists: &str) -> Result<Self, String> {
        let (groups, clients, counts) =
            lists.split(';').collect_tuple().ok_or("prices need exactly two `;`")?;
        let [groups, clients, counts] = [groups, clients, counts].map(parse_amounts);
        Ok(Self { groups: groups?, clients: clients?, counts: counts? })
    }
}

fn write_amounts(f: &mut fmt::Formatter<'_>, amounts: &[(usize, f64)]) -> fmt::Result {
    let mut expected = 0;
    for &(position, amount) in amounts {
        f.write_str(" ")?;
        if position != expected {
            write!(f, "{position}:")?;
        }
        // Integers are the common case, and are written several times faster.
        if amount < 1e15 && amount == (amount as u64) as f64 {
            write!(f, "{}", amount as u64)?;
        } else {
            write!(f, "{amount:?}")?;
        }
        expected = position + 1;
    }
    Ok(())
}

fn parse_amounts(text: &str) -> Result<Vec<(usize, f64)>, String> {
    let mut amounts = Vec::new();
    let mut next = 0_usize;
    for word in text.split_ascii_whitespace() {
        let (position, amount) = match word.split_once(':') {
            Some((position, amount)) => (parse_position(position)?, amount),
            None => (next, word),
        };
        // A client listed twice would have its price counted twice.
        if position < next || position == usize::MAX {
            return Err(format!("position {position} is out of order"));
        }
        amounts.push((position, parse_amount(amount)?));
        next = position + 1;
    }
    Ok(amounts)
}

pub(super) fn parse_position<T: FromStr>(word: &str) -> Result<T, String> {
    let value = word.parse().ok().filter(|_| starts_with_digit(word));
    value.ok_or_else(|| format!("expected a whole number, found {word:?}"))
}

/// Reads the nearest double, which is finite and not negative.
pub(super) fn parse_amount(word: &str) -> Result<f64, String> {
    let value = word.parse().ok().filter(|x: &f64| starts_with_digit(word) && x.is_finite());
    value.ok_or_else(|| format!("expected a finite number without a sign, found {word:?}"))
}

fn starts_with_digit(word: &str) -> bool {
    word.as_bytes().first().is_some_and(u8::is_ascii_digit)
}
