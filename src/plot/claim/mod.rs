//! Anyone's claim: its region, its objective or margin, and the point that matters most.

mod curves;
mod map;
mod paving;
mod quantity;
mod region;
mod view;

use itertools::Itertools;
use plotters::style::RGBColor;

use super::PlotError;
use super::draw::palette::{ORANGE, SILVER, SKY, WHITE, mix};
use super::draw::{Figure, Key, Legend, Mark, Shape, Text};
use super::wording::Wording;
use crate::check::proof::{Established, Finding};
use crate::claim::{Claim, Goal};
use crate::job::Job;
use crate::numbers::typeset::{about, at_least, at_most};
use crate::prove::{Outcome, Verdict};
use paving::Paving;
use region::Status;
pub(crate) use view::Request;
use view::View;

const WITNESS: Mark = Mark::outlined(Shape::Star, 3.6);
const TIGHTEST: Mark = Mark::outlined(Shape::Diamond, 2.6);
const DIGITS: usize = 9;
/// A note lists no more values than this.
const MAX_LISTED: usize = 12;

/// A figure of a claim, and what a script may want to know of it.
pub(crate) struct Portrait {
    pub figure: Figure,
    /// The shares of the panel that are inside, outside and undecided.
    pub areas: [f64; 3],
    /// The variables on the axes.
    pub axes: Vec<usize>,
    /// The marked point, which a slice passes through.
    pub point: Option<Vec<f64>>,
}

/// What both kinds of picture are drawn from.
struct Scene<'a> {
    claim: &'a Claim,
    wording: Wording<'a>,
    verdict: Verdict,
    finding: Option<&'a Finding>,
    view: View,
    paving: Paving,
    /// When it stops, detail is left out.
    job: &'a Job<'a>,
}

pub(crate) fn claim(
    claim: &Claim,
    outcome: &Outcome,
    request: &Request,
    job: &Job<'_>,
) -> Result<Portrait, PlotError> {
    let finding = outcome.established().map(Established::finding);
    let view = View::new(claim, request, finding, &job.share(0.3))?;
    let paving = Paving::new(claim, &view, &job.share(0.5));
    let (wording, verdict) = (Wording::of(claim), outcome.verdict());
    let scene = Scene { claim, wording, verdict, finding, view, paving, job };
    let mut figure = Figure::new("A claim's region, and its objective or its margin");
    match scene.view.axes.len() {
        1 => curves::draw(&mut figure, &scene),
        _ => map::draw(&mut figure, &scene),
    }
    let Scene { view, paving, .. } = scene;
    let point = view.is_marked.then_some(view.point);
    Ok(Portrait { figure, areas: paving.shares(), axes: view.axes, point })
}

impl Status {
    fn color(self) -> RGBColor {
        match self {
            Self::Inside => mix(SKY, WHITE, 0.55),
            Self::Outside => mix(SILVER, WHITE, 0.7),
            Self::Undecided => ORANGE,
        }
    }
}

impl Scene<'_> {
    fn is_show(&self) -> bool {
        matches!(self.claim.goal, Goal::Show(_))
    }

    /// What is drawn, in a word.
    fn subject(&self) -> &'static str {
        if self.is_show() { "margin" } else { "objective" }
    }

    fn heading(&self, label: &str) -> Text {
        let lead = if self.is_show() { "The margin of " } else { "" };
        Text::plain(&format!("{label}{lead}")).then(self.wording.goal())
    }

    fn name(&self, variable: usize) -> &str {
        &self.claim.variables[variable].name
    }

    fn axis_title(&self, axis: usize) -> Text {
        Text::variable(self.name(self.view.axes[axis]))
    }

    fn marker(&self) -> Mark {
        if self.view.is_witness { WITNESS } else { TIGHTEST }
    }

    /// "x ≈ 0.5, y ≈ 2", at the marked point.
    fn coordinates(&self, variables: &[usize]) -> Text {
        let value = |&it: &usize| {
            let (value, shown) = (self.view.point[it], about(self.view.point[it], 5));
            let sign = if shown == about(value, 14) { '=' } else { '≈' };
            Text::variable(self.name(it)).then(Text::math(&format!("\u{a0}{sign}\u{a0}{shown}")))
        };
        let more = (variables.len() > MAX_LISTED).then(|| Text::plain("…"));
        let items = variables.iter().take(MAX_LISTED).map(value).chain(more);
        items.reduce(|list, item| list.then(Text::plain(", ")).then(item)).unwrap_or_default()
    }

    fn explain_marker(&self, legend: &mut Legend) {
        let name = match self.finding {
            _ if !self.view.is_marked => return,
            Some(Finding::Refuted { .. }) => "the counterexample",
            _ if self.view.is_witness => "the best point",
            _ if self.is_show() => "the least margin sampled",
            _ => "the best point sampled",
        };
        let text = Text::plain(&format!("{name}: ")).then(self.coordinates(&self.view.axes));
        legend.add(Key::Mark(self.marker()), text);
    }

    /// Explains those of the `statuses` that occur.
    fn explain_paving(&self, legend: &mut Legend, statuses: &[Status]) {
        for &status in statuses {
            let name = ["inside the assumptions", "outside the assumptions", "undecided"];
            let share = 100.0 * self.paving.shares()[status as usize];
            if share > 0.0 {
                let text = format!("{}: {}%", name[status as usize], about(share, 3));
                legend.add(Key::Area(status.color()), Text::plain(&text));
            }
        }
    }

    /// Says what is certified and what is not. `sampled` names what was drawn from samples.
    fn conclude(&self, figure: &mut Figure, sampled: &str, is_paved: bool) {
        let fixed = (0..self.view.point.len()).filter(|it| !self.view.axes.contains(it));
        let (fixed, mut scope) = (fixed.collect_vec(), Text::default());
        if !fixed.is_empty() {
            scope =
                Text::plain("A slice at ").then(self.coordinates(&fixed)).then(Text::plain(". "));
        }
        if !self.view.cropped.is_empty() {
            let names = self.view.cropped.iter().map(|&it| self.name(it)).join(" and ");
            scope = scope.then(Text::plain("The domain goes on beyond the frame in "));
            scope = scope.then(Text::formula(&names)).then(Text::plain("."));
        }
        if scope.width() > 0.0 {
            figure.note(&scope);
        }
        self.wording.note_settings(figure);
        let paving = match is_paved {
            true => " Inside and outside are certified by interval arithmetic.",
            false => "",
        };
        figure.note(&Text::plain(&format!("{}{paving}", self.result())));
        figure.note(&Text::plain(&format!("Sampled, not certified: {sampled}.")));
    }

    fn result(&self) -> String {
        let certified = match self.finding {
            Some(Finding::Holds) if self.claim.assumptions.is_empty() => {
                "the claim holds on its whole domain".to_owned()
            }
            Some(Finding::Holds) => "the claim holds wherever its assumptions do".to_owned(),
            Some(Finding::Vacuous) => "the assumptions hold nowhere".to_owned(),
            Some(Finding::Refuted { line, undefined, .. }) => {
                let fault = if *undefined { "undefined" } else { "false" };
                format!("line {line} of the claim is {fault} at the counterexample")
            }
            Some(Finding::Optimum { lower, upper, .. }) => {
                let lower = lower.iter().map(|it| format!("{} ≤ ", at_least(it, DIGITS))).join("");
                let upper = upper.iter().map(|it| format!(" ≤ {}", at_most(it, DIGITS))).join("");
                format!("{lower}{}{upper}", self.wording.optimum())
            }
            None => return "The claim is undecided within the limits.".to_owned(),
        };
        let rest = if self.verdict == Verdict::Undecided { "; the rest is undecided" } else { "" };
        format!("Certified: {certified}{rest}.")
    }
}
