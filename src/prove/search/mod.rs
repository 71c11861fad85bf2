//! Branch and bound for one problem. The caller decides what to do with the points that turn up.

mod attempts;
mod forecast;
mod leads;
mod schedule;

use forecast::Forecast;
pub(super) use leads::Lead;
use schedule::Schedule;

use super::cases::Cases;
use super::effort::Effort;
use super::frontier::{Frontier, Open};
use super::outcome::{Limit, Undecided};
use super::region::Region;
use super::round::{Move, Outcome, Round};
use super::stage::{Precisions, Stage};
use super::ways::{self, Nesting};
use crate::certificate::proof::Step;
use crate::claim::{Op, Problem};
use crate::exact::Rational;
use crate::job::{Progress, Stopped};

const MAX_ROUND: usize = 512;
/// How many candidates of a round are followed up.
const LEADS_PER_ROUND: usize = 2;
/// Local search first runs after this many boxes, and again whenever they have grown eightfold.
const FIRST_LOCAL_SEARCH: usize = 64;
/// After a box is stuck there can be no proof. The search goes on this long for a counterexample.
const BOXES_AFTER_STUCK: usize = 4096;
/// A box with no bound is a sign of trouble once it lies this deep, and twice as deep for each variable.
const TROUBLED_DEPTH: usize = 4;

pub(super) struct Search<'a> {
    effort: Effort<'a>,
    cases: Cases,
    pub frontier: Frontier,
    pub examined: usize,
    top_level: usize,
    landmarks: Vec<Vec<Rational>>,
    /// Whether the problem is fixed, so that it may be unsolvable with no room to spare.
    may_be_tight: bool,
    /// Points where it is.
    tight: Vec<Vec<Rational>>,
    nesting: Nesting,
    schedule: Schedule,
    forecast: Forecast,
    next_local_search: usize,
    stuck_since: Option<usize>,
}

impl<'a> Search<'a> {
    pub fn new(
        problem: Problem<Rational>,
        domain: Region,
        effort: Effort<'a>,
        may_be_tight: bool,
    ) -> Self {
        let mut landmarks = vec![Vec::new(); domain.sides().count()];
        let tests = problem
            .tape
            .iter()
            .filter_map(|op| if let Op::If(test, ..) = op { Some(&**test) } else { None });
        for fact in problem.facts[..problem.assumptions].iter().chain(tests) {
            if let Op::Variable(index) = problem.tape[fact.node] {
                landmarks[index].push(fact.bound.clone());
            }
        }
        let stage = prepare(problem, landmarks.len(), effort);
        let top_level = stage.first_level(&domain);
        Self {
            effort,
            cases: Cases::new(stage),
            frontier: Frontier::new(domain, top_level),
            examined: 0,
            top_level,
            landmarks,
            may_be_tight,
            tight: Vec::new(),
            nesting: Nesting::default(),
            schedule: Schedule::after(0),
            forecast: Forecast::default(),
            next_local_search: FIRST_LOCAL_SEARCH,
            stuck_since: None,
        }
    }

    /// Goes on with a problem whose bound is looser by `amount`. What steps have closed stays closed.
    pub fn loosen(&mut self, problem: Problem<Rational>, amount: f64) {
        self.cases.replace_root(prepare(problem, self.landmarks.len(), self.effort));
        self.frontier.loosen(amount);
        self.schedule.restart(self.examined);
        self.stuck_since = None;
    }

    /// Does one round, and returns the points worth a closer look; `None` once all is closed.
    pub fn advance(&mut self, least_promise: f64) -> Result<Option<Vec<Lead>>, Limit> {
        self.try_ways();
        if self.frontier.open_count() == 0 {
            return Ok(None);
        }
        self.check_limits()?;
        // Rounds start small, so that good points are known before much is built without them.
        let size = (1 + self.examined / 8).min(MAX_ROUND);
        let batch: Vec<Open> = std::iter::from_fn(|| self.frontier.pop()).take(size).collect();
        let round = Round {
            cases: &self.cases,
            domain: self.frontier.domain(),
            landmarks: &self.landmarks,
            least_promise,
            effort: self.effort,
            examined: self.examined,
            ties: self.may_be_tight,
        };
        let outcomes = round.examine(&batch);
        let mut leads: Vec<Lead> = batch
            .into_iter()
            .zip(outcomes)
            .filter_map(|(open, it)| self.record(open, it))
            .collect();
        leads.sort_by(|a, b| b.candidate.promise.total_cmp(&a.candidate.promise));
        leads.truncate(LEADS_PER_ROUND);
        leads.extend(self.local_lead().or_else(|| self.scattered_lead()));
        if self.nesting.is_top() {
            let boxes = Some((self.examined, self.frontier.open_count()));
            self.effort.job.report(Progress { boxes, ..Progress::stage("searching") });
        }
        Ok(Some(leads))
    }

    fn record(
        &mut self,
        open: Open,
        Outcome { next, excess, candidate, length }: Outcome,
    ) -> Option<Lead> {
        self.examined += usize::from(!matches!(next, Move::Skip));
        self.top_level = self.top_level.max(open.level);
        let lead = candidate.map(|(candidate, level)| Lead {
            candidate,
            level,
            ..Lead::at(Vec::new(), &open)
        });
        let open =
            Open { excess: excess.unwrap_or(open.excess), length: length.or(open.length), ..open };
        let stage = self.cases.stage(open.case);
        if let Move::Take(
            step @ (Step::Range | Step::Linear(_) | Step::Face(_) | Step::Taylor(_)),
        ) = &next
        {
            self.forecast.note(|| _ = stage.accepts(open.level, step, &open.region));
        }
        let is_infinite =
            |variable: usize| stage.used[variable] && open.region.side(variable).contains(&None);
        if open.depth >= TROUBLED_DEPTH + 2 * stage.used.len()
            && !matches!(next, Move::Take(ref it) if it.children() == 0)
            && ((0..stage.used.len()).any(is_infinite)
                || !open.excess.is_finite() && open.depth >= 8 * stage.used.len())
        {
            self.schedule.note_trouble(self.examined);
        }
        let sharper = stage
            .precisions
            .above(open.level)
            .filter(|&level| self.nesting.is_top() || level <= ways::LEVEL);
        if matches!(next, Move::Sharpen) && open.level > 0 && self.may_be_tight {
            self.schedule.note_trouble(self.examined);
        }
        let settled = if let Move::Settle(node, _) = next {
            self.cases.settle(open.case, node)
        } else {
            None
        };
        match (next, settled, sharper) {
            (Move::Skip, ..) => self.frontier.push(open),
            (_, Some((comparison, first)), _) => {
                self.frontier.take(open, Step::Case(comparison), first)
            }
            (Move::Take(step) | Move::Settle(_, Some(step)), ..) => {
                self.frontier.take(open, step, 0)
            }
            (_, _, Some(level)) => self.frontier.push(Open { level, ..open }),
            (_, _, None) => {
                self.schedule.note_stuck(self.examined, self.frontier.stuck.is_empty());
                self.frontier.stuck.push(open)
            }
        }
        lead
    }

    fn check_limits(&mut self) -> Result<(), Limit> {
        let (examined, stuck) = (self.examined, self.frontier.stuck.len());
        if stuck == 0 {
            self.stuck_since = None;
        }
        match self.effort.job.stopped() {
            _ if stuck == self.frontier.open_count() || stuck > 0 && !self.nesting.is_top() => {
                Err(Limit::Precision)
            }
            _ if stuck > 0
                && examined > *self.stuck_since.get_or_insert(examined) + BOXES_AFTER_STUCK =>
            {
                Err(Limit::Precision)
            }
            _ if examined >= self.effort.max_boxes => Err(Limit::Boxes),
            Some(Stopped::Cancelled) => Err(Limit::Interrupted),
            Some(Stopped::TimeLimit) if examined > 0 => Err(Limit::Time),
            _ if self
                .forecast
                .time()
                .checked_sub(self.effort.overtime)
                .is_some_and(|it| !it.is_zero() && !self.effort.job.has_time(it)) =>
            {
                Err(Limit::Time)
            }
            _ => Ok(()),
        }
    }

    /// The finished tree and the precision for checking it.
    pub fn finish(self) -> (Vec<Step>, u32) {
        let bits = self.cases.stage(0).precisions.of_check(self.top_level);
        (self.frontier.into_steps().expect("`advance` has said that all boxes are closed"), bits)
    }

    /// Where the search stands, as a search about this line of a claim.
    pub fn undecided(&self, limit: Limit, line: usize, definedness: bool) -> Undecided {
        let worst = self.frontier.worst().map_or(self.frontier.domain(), |open| &open.region);
        let mut hull = worst.exact();
        for open in self.frontier.open() {
            for (side, [lo, hi]) in hull.iter_mut().zip(open.region.exact()) {
                *side = [side[0].min(lo), side[1].zip(hi).map(|(a, b)| a.max(b))];
            }
        }
        let infinite = |region: &Region| {
            region.exact().iter().map(|side| side.map(|end| end.is_none())).collect()
        };
        let (hull, centre) = (Region::new(&hull), worst.inner_point());
        let distance = |point: &&Vec<Rational>| {
            point.iter().zip(&centre).map(|(a, b)| (a.clone() - b).abs()).max()
        };
        Undecided {
            limit,
            line,
            definedness,
            examined: self.examined,
            open: self.frontier.open_count(),
            hull: hull.bounded(),
            worst: worst.bounded(),
            hull_is_infinite: infinite(&hull),
            worst_is_infinite: infinite(worst),
            tight: self.tight.iter().min_by_key(distance).cloned(),
        }
    }
}

fn prepare(problem: Problem<Rational>, variables: usize, effort: Effort<'_>) -> Stage {
    let origins = problem.sources.iter().copied().map(Some).collect();
    Stage::new(problem, origins, variables, Precisions::for_digits(effort.digits), effort.job)
}
