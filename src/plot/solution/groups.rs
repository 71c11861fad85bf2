//! Which groups get a colour of their own.

use itertools::Itertools;
use plotters::style::RGBColor;

use crate::instance::Instance;
use crate::numbers::typeset::count;
use crate::plot::draw::palette::{SERIES, SILVER};
use crate::plot::draw::{Mark, Shape, Text};

/// A *class* is a position among the named groups, or one past them for all other points.
pub(super) struct Highlights {
    pub costs: Vec<f64>,
    /// All groups, the costliest first.
    pub ranking: Vec<usize>,
    /// The costliest groups, in the order of the data, so that colours do not depend on the centres
    /// while there are enough of them.
    named: Vec<usize>,
    /// The class of each point.
    pub classes: Vec<u8>,
    /// Whether some point is in two named groups.
    pub overlap: bool,
}

impl Highlights {
    pub fn new(instance: &Instance, centers: &[usize]) -> Self {
        let costs = instance.group_costs(centers);
        let ranking =
            (0..costs.len()).sorted_by(|&a, &b| costs[b].total_cmp(&costs[a])).collect_vec();
        let named = ranking.iter().copied().take(SERIES.len()).sorted().collect_vec();
        let members = |class: usize| instance.groups().get(named[class]).members();
        let other = named.len() as u8;
        let (mut classes, mut overlap) = (vec![other; instance.client_count()], false);
        for class in (0..named.len()).sorted_by_key(|&class| members(class).len()) {
            for &member in members(class) {
                match classes[member] == other {
                    true => classes[member] = class as u8,
                    false => overlap = true,
                }
            }
        }
        Self { costs, ranking, named, classes, overlap }
    }

    /// The class of the points that are in no named group.
    pub fn other(&self) -> usize {
        self.named.len()
    }

    pub fn color(&self, group: usize) -> RGBColor {
        self.named.iter().position(|&it| it == group).map_or(SILVER, |class| SERIES[class])
    }

    pub fn mark(&self, class: usize, radius: f64) -> Mark {
        match class < self.other() {
            true => Mark::series(class, radius),
            false => Mark::filled(Shape::Disc, radius, SILVER),
        }
    }

    /// The name and marker of each class that is in use.
    pub fn entries(&self, instance: &Instance) -> Vec<(Text, Mark)> {
        let name = |&group: &usize| instance.groups().get(group).name().into_owned();
        let mut names = self.named.iter().map(name).collect_vec();
        match self.costs.len() - self.other() {
            0 if !self.classes.contains(&(self.other() as u8)) => {}
            0 => names.push("in no group".to_owned()),
            1 => names.push("1 other group".to_owned()),
            others => names.push(format!("{} other groups", count(others))),
        }
        let entries = names.iter().enumerate();
        entries.map(|(class, name)| (Text::plain(name), self.mark(class, 2.4))).collect()
    }
}
