//! The instance on which the midpoint closure does worst.

use itertools::Itertools;

use super::PlotError;
use super::draw::palette::{BLACK, BLUE, GREEN, GREY, ORANGE, SILVER, VERMILION};
use super::draw::{
    Axis, Figure, Key, Legend, Mark, Panel, Point, Rect, Shape, Stroke, Text, circle, distance,
};
use crate::exact::Rational;
use crate::instance::Instance;
use crate::numbers::typeset::about;
use crate::paper::worst_case::WorstCase;
use crate::solve;

/// More decimals than a figure can show.
const DECIMALS: u8 = 8;

const CLIENT: Mark = Mark::filled(Shape::Disc, 1.6, BLACK);
const BICRITERIA: Mark = Mark::hollow(Shape::Square, 3.6, BLUE);
const ADDED: Mark = Mark::filled(Shape::Triangle, 2.9, ORANGE);
const OPTIMUM: Mark = Mark::hollow(Shape::Star, 3.8, GREEN);
const MIDPOINT: Mark = Mark::hollow(Shape::Cross, 1.9, GREY);
const CHOSEN: Mark = Mark::hollow(Shape::Disc, 6.4, VERMILION);
const SNAP: Stroke = Stroke::solid(SILVER, 0.7);
const SERVICE: Stroke = Stroke::solid(VERMILION, 1.1);
const UNIT_CIRCLE: Stroke = Stroke::dashed(GREY, 0.5);

/// The instance, and what the algorithm makes of it.
struct Scene {
    case: WorstCase,
    instance: Instance,
    clients: Vec<Point>,
    facilities: Vec<Point>,
    closure: Vec<usize>,
    /// The best k facilities of the closure.
    chosen: Vec<usize>,
}

pub(crate) fn closure() -> Result<Figure, PlotError> {
    let scene = Scene::new()?;
    let mut figure = Figure::new("The worst case of the midpoint closure");
    let all = Rect::hull(scene.facilities.iter().copied());
    let whole = Panel::of_width([40.0, 18.0], 420.0, all.grown(0.4));
    let top = whole.frame.y[1] + 46.0;
    let zoom = Panel::of_width([40.0, top], 200.0, Rect::around(scene.origin(), 2.4, 2.4));
    let (k, z) = (scene.instance.k(), scene.instance.z());
    let headings =
        [format!("(a) The instance, with $k$ = {k} and $z$ = {z}"), "(b) Around $o$".to_owned()];
    for (panel, heading) in [whole, zoom].iter().zip(headings) {
        scene.draw(&mut figure, panel);
        let [x, y] = ["$x$", "$y$"].map(|name| Axis::linear(Text::math(name)));
        panel.axes(&mut figure, Text::math(&heading), x, y);
    }
    scene.legend().column(&mut figure, [256.0, top]);
    figure.note(&Text::math(
        "Each group is one client on the circle together with the far client. All weights are 1.",
    ));
    Ok(figure)
}

impl Scene {
    fn new() -> Result<Self, PlotError> {
        let case = WorstCase::closure(DECIMALS);
        let instance = case.instance()?;
        let rounded = |rows: &[[Rational; 2]]| {
            rows.iter().map(|row| row.each_ref().map(Rational::to_f64)).collect_vec()
        };
        let closure = solve::closure(&instance, &case.bicriteria);
        let choices = closure.iter().copied().combinations(instance.k());
        let chosen = choices.min_by(|a, b| instance.cost(a).total_cmp(&instance.cost(b)));
        let (clients, facilities) = (rounded(&case.points), rounded(&case.facilities));
        Ok(Self {
            case,
            instance,
            clients,
            facilities,
            closure,
            chosen: chosen.unwrap_or_default(),
        })
    }

    /// The optimal centre that the closure misses.
    fn origin(&self) -> Point {
        self.facilities[self.case.optimum[0]]
    }

    /// Each midpoint of two facilities of B, and the candidate nearest to it.
    fn midpoints(&self) -> Vec<[Point; 2]> {
        let pairs = self.case.bicriteria.iter().map(|&it| self.facilities[it]).array_combinations();
        let snapped = pairs.filter_map(|[a, b]| {
            let midpoint = [a[0].midpoint(b[0]), a[1].midpoint(b[1])];
            let from = |facility: &&Point| distance(midpoint, **facility);
            Some([midpoint, *self.facilities.iter().min_by(|a, b| from(a).total_cmp(&from(b)))?])
        });
        snapped.collect()
    }

    /// Each client of the costliest group, and its chosen centre.
    fn worst_services(&self) -> Vec<[Point; 2]> {
        let costs = self.instance.group_costs(&self.chosen);
        let worst = costs.into_iter().position_max_by(f64::total_cmp).unwrap_or(0);
        let centers = self.instance.assignment(&self.chosen);
        let members = self.case.groups[worst].iter();
        members.map(|&client| [self.clients[client], self.facilities[centers[client]]]).collect()
    }

    fn draw(&self, figure: &mut Figure, panel: &Panel) {
        let (midpoints, services) = (self.midpoints(), self.worst_services());
        panel.line(figure, &circle(self.origin(), 1.0), UNIT_CIRCLE);
        midpoints.iter().for_each(|snap| panel.line(figure, snap, SNAP));
        services.iter().for_each(|service| panel.line(figure, service, SERVICE));
        midpoints.iter().for_each(|&[midpoint, _]| panel.mark(figure, midpoint, MIDPOINT));
        let WorstCase { bicriteria, optimum, .. } = &self.case;
        let added = self.closure.iter().copied().filter(|it| !bicriteria.contains(it)).collect();
        let layers =
            [(optimum, OPTIMUM), (bicriteria, BICRITERIA), (&added, ADDED), (&self.chosen, CHOSEN)];
        for (facilities, mark) in layers {
            facilities.iter().for_each(|&it| panel.mark(figure, self.facilities[it], mark));
        }
        self.clients.iter().for_each(|&client| panel.mark(figure, client, CLIENT));
        panel.label(figure, self.origin(), Text::math("$o$"));
        for [client, center] in services {
            let along = [0, 1].map(|axis| 0.7 * client[axis] + 0.3 * center[axis]);
            panel.label(figure, along, Text::plain(&about(distance(client, center), 4)));
        }
    }

    fn legend(&self) -> Legend {
        let cost = |centers: &[usize]| about(self.instance.cost(centers), 5);
        let mut legend = Legend::default();
        legend.math(Key::Mark(CLIENT), "client");
        legend.math(Key::Mark(OPTIMUM), &format!("the optimum: cost {}", cost(&self.case.optimum)));
        legend.math(Key::Mark(BICRITERIA), &format!("$B$: cost {}", cost(&self.case.bicriteria)));
        legend.math(Key::Mark(MIDPOINT), "midpoint of two facilities of $B$");
        legend.math(Key::Line(SNAP), "from a midpoint to its nearest candidate");
        legend.math(Key::Mark(ADDED), "what the closure cl($B$) adds to $B$");
        legend.math(
            Key::Mark(CHOSEN),
            &format!("the best pair in cl($B$): cost {}", cost(&self.chosen)),
        );
        legend.math(Key::Line(SERVICE), "the distances of its worst group");
        legend.math(Key::Line(UNIT_CIRCLE), "ball($o$, 1)");
        legend
    }
}
