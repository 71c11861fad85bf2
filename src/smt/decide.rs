//! Answers one check, by trying claims that each settle it in some event.

use super::script::{Check, Script};
use super::simplify::System;
use super::terms::{Id, Value};
use super::to_claim::{self, Reading, Translation};
use super::{Fault, Read};
use crate::certificate::proof;
use crate::check::proof::Finding;
use crate::claim::Claim;
use crate::exact::Rational;
use crate::prove::{Options, Outcome, ProveError, Verdict, prove};

/// A look that is not expected to settle the check gets this many boxes, and this share of the time.
const GLANCE_BOXES: usize = 200;
const GLANCE_SHARE: f64 = 0.05;

/// A check as a claim.
pub(crate) struct Question {
    pub claim: Claim,
    /// For the claim's first variables, their numbers in the script.
    pub variables: Vec<usize>,
    /// For each line of the claim, the byte offset of the assertion that it comes from.
    origins: Vec<Option<usize>>,
    system: System,
}

/// What the prover said of the claim that settles the check, or else of the plain one.
pub(crate) struct Answer {
    pub verdict: Verdict,
    pub question: Question,
    pub outcome: Outcome,
    /// With `Refuted`, the value of each of the script's variables.
    pub model: Vec<Option<Value>>,
}

impl Question {
    /// The claim that the assertions have no model, and need no undefined term.
    pub(super) fn plain(script: &Script, check: &Check) -> Read<Self> {
        Self::new(script, check, Reading::Plain, true)
    }

    fn new(script: &Script, check: &Check, reading: Reading, solves_equations: bool) -> Read<Self> {
        let mut system = System::new(script, check, solves_equations);
        let Translation { claim, variables, origins } =
            to_claim::write(&mut system, &script.variables, reading);
        let claim = Claim::parse("", &claim).map_err(|error| {
            let (line, cause) = error.into_parts();
            let origin = line.and_then(|line| *origins.get(line - 1)?);
            (origin.unwrap_or(check.offset), Fault::Claim(cause))
        })?;
        Ok(Self { claim, variables, origins, system })
    }

    /// The byte offset of the assertion that a line of the claim comes from.
    pub fn origin(&self, line: usize) -> Option<usize> {
        *self.origins.get(line.checked_sub(1)?)?
    }

    fn ask(self, script: &Script, check: &Check, options: &Options) -> Result<Answer, ProveError> {
        let outcome = prove(&self.claim, options)?;
        let model = self.model(script, &outcome).filter(|model| {
            // The translation is not checked, but a model can be held against the script itself.
            let formulas: Vec<Id> = check.assertions.iter().map(|it| it.0).collect();
            script
                .terms
                .values(&formulas, model)
                .iter()
                .flatten()
                .all(|it| it.number == 1 || !it.is_exact)
        });
        let verdict = match outcome.verdict() {
            Verdict::Refuted if model.is_none() => Verdict::Undecided,
            verdict => verdict,
        };
        Ok(Answer { verdict, question: self, outcome, model: model.unwrap_or_default() })
    }

    fn model(&self, script: &Script, outcome: &Outcome) -> Option<Vec<Option<Value>>> {
        let Finding::Refuted { witness, undefined: false, .. } = outcome.established()?.finding()
        else {
            return None;
        };
        // Only the variables that the witness's equations may move are inexact.
        let equations =
            proof::read(outcome.certificate()?).ok()?.sections.pop()?.witness?.equations;
        let mut model = vec![Some(Value::exact(Rational::new())); script.variables.len()];
        for (position, (&variable, number)) in self.variables.iter().zip(witness).enumerate() {
            let is_exact = equations.iter().all(|equation| equation.variable != position);
            model[variable] = Some(Value { number: number.clone(), is_exact });
        }
        let (solved, definitions): (Vec<usize>, Vec<Id>) =
            self.system.solved.iter().copied().unzip();
        let values = self.system.terms.values(&definitions, &model);
        solved.into_iter().zip(values).for_each(|(variable, value)| model[variable] = value);
        Some(model)
    }
}

impl Answer {
    /// Whether the claim was refuted, or left open, only over a function's domain.
    pub fn is_about_domain(&self) -> bool {
        let finding = self.outcome.established().map(|established| established.finding());
        matches!(finding, Some(Finding::Refuted { undefined: true, .. }))
            || self.outcome.undecided().is_some_and(|undecided| undecided.definedness)
    }

    fn is_rational(&self) -> bool {
        self.model.iter().all(|value| value.as_ref().is_some_and(|value| value.is_exact))
    }
}

/// `plain` is the check's [`Question::plain`].
pub(crate) fn decide(
    script: &Script,
    check: &Check,
    plain: Question,
    options: &Options,
) -> Result<Answer, ProveError> {
    let job = options.job.within(options.time_limit);
    let within = |share, max_boxes: usize| Options {
        job: job.share(share),
        time_limit: None,
        checks_vacuity: false,
        max_boxes: max_boxes.min(options.max_boxes),
        ..options.clone()
    };
    // Another reading may be past a limit on claims that the plain one keeps.
    let attempt = |reading, solves_equations, wanted: Verdict, options: Options| {
        let Ok(question) = Question::new(script, check, reading, solves_equations) else {
            return Ok(None);
        };
        Ok::<_, ProveError>(
            Some(question.ask(script, check, &options)?).filter(|answer| answer.verdict == wanted),
        )
    };
    let glance = || within(GLANCE_SHARE, GLANCE_BOXES);
    let is_partial = check.assertions.iter().any(|it| script.terms[it.0].is_partial);
    let has_solved = !plain.system.solved.is_empty();
    // The plain claim must first settle where its terms are defined, which an easy model need not await.
    let early = if is_partial {
        attempt(Reading::Defined, true, Verdict::Refuted, glance())?
    } else {
        None
    };
    let mut answer = match early {
        Some(answer) => answer,
        None => plain.ask(script, check, &within(1.0, usize::MAX))?,
    };
    if answer.is_about_domain() {
        for (reading, wanted, share) in
            [(Reading::Free, Verdict::Proved, 0.5), (Reading::Defined, Verdict::Refuted, 1.0)]
        {
            if let Some(settled) = attempt(reading, true, wanted, within(share, usize::MAX))? {
                answer = settled;
                break;
            }
        }
    }
    // Taking a root may have missed the rational points of a curve.
    if has_solved && !answer.is_rational() {
        answer = attempt(Reading::Defined, false, Verdict::Refuted, glance())?
            .filter(Answer::is_rational)
            .unwrap_or(answer);
    }
    Ok(answer)
}
