//! Searches for the certificate of one of the paper's constants.

use rug::Integer;
use rug::ops::Pow;

use super::theorem::{Assertion, Statement, Theorem, check_theorem};
use super::worst_case::WorstCase;
use crate::certificate::proof::{self, Certificate, Rejection, Section};
use crate::claim::{Claim, ClaimError};
use crate::exact::Rational;
use crate::instance::MAX_Z;
use crate::prove::rationals::{power_of_ten_below, round_down};
use crate::prove::{
    Aim, Draft, Effort, MAX_DIGITS, Options, ProveError, Undecided, Verdict, searching,
};
use crate::solve::closure_ratio::Powers;

/// For z > 1 the ends of the ratio part in the third or fourth digit, so more would say nothing.
const POWER_DIGITS: u32 = 6;

/// The result of [`certify`].
#[derive(Debug, Clone)]
pub struct Certification {
    verdict: Verdict,
    checked: Option<(Theorem, String)>,
    undecided: Option<(Claim, Undecided)>,
}

impl Certification {
    /// The answer. Anything but `Undecided` rests on [`Self::theorem`].
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The enclosure that the checker has replayed. It may be wide if the verdict is `Undecided`.
    pub fn theorem(&self) -> Option<&Theorem> {
        self.checked.as_ref().map(|checked| &checked.0)
    }

    /// The certificate of that enclosure.
    pub fn certificate(&self) -> Option<&str> {
        self.checked.as_ref().map(|checked| checked.1.as_str())
    }

    /// The claim on which the search stopped, and where it stood.
    pub fn undecided(&self) -> Option<&(Claim, Undecided)> {
        self.undecided.as_ref()
    }
}

/// Why a constant cannot be certified at all.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CertifyError {
    /// α or β is not strictly between 0 and 1.
    #[error("{0} must lie strictly between 0 and 1")]
    Parameter(&'static str),
    /// z is out of range.
    #[error("z must be from 1 to the limit of {MAX_Z}")]
    Power,
    /// ε₀ was asked of the ratio.
    #[error("ε₀ applies to γ and to the lemma, not to the ratio")]
    Epsilon,
    /// The parameters are too long for a claim.
    #[error(transparent)]
    Claim(#[from] ClaimError),
    /// The prover failed.
    #[error(transparent)]
    Prove(#[from] ProveError),
}

/// Encloses a constant. All but the ratio at z > 1 are enclosed to the digits of `options`.
pub fn certify(statement: &Statement, options: &Options) -> Result<Certification, CertifyError> {
    let (header, claims) = prepare(statement, options.digits)?;
    Ok(searching(options, |effort| assemble(&header, enclose_all(&claims, effort)))?)
}

/// Decides whether γ, or the lemma's constant, is at most 1 − `epsilon`.
pub fn certify_epsilon(
    statement: &Statement,
    epsilon: &Rational,
    options: &Options,
) -> Result<Certification, CertifyError> {
    if let Statement::Ratio { .. } = statement {
        return Err(CertifyError::Epsilon);
    }
    let (header, claims) = prepare(statement, options.digits)?;
    let bound = 1 - epsilon.clone();
    Ok(searching(options, |effort| {
        // The enclosure comes first: it gives the lower end, and refutes most false bounds.
        let mut drafts = enclose_all(&claims, effort);
        if drafts.iter().all(|draft| !exceeds(&draft.section, &bound)) {
            drafts.iter_mut().for_each(|draft| aim_at(draft, effort, &bound));
        }
        let mut result = assemble(&header, drafts)?;
        result.verdict = match result.theorem() {
            Some(theorem) if *theorem.upper() <= bound => Verdict::Proved,
            Some(theorem) if *theorem.lower() > bound => Verdict::Refuted,
            _ => Verdict::Undecided,
        };
        result.undecided = result.undecided.filter(|_| result.verdict == Verdict::Undecided);
        Ok(result)
    })?)
}

fn enclose_all(claims: &[Claim], effort: Effort<'_>) -> Vec<Draft> {
    claims.iter().map(|claim| Draft::search(claim, effort, &Aim::Digits)).collect()
}

fn exceeds(section: &Section, bound: &Rational) -> bool {
    section
        .witness
        .as_ref()
        .and_then(|witness| witness.attains.as_ref())
        .is_some_and(|value| value > bound)
}

/// Makes `bound` the outer end of a part, or finds a witness beyond it. Parts whose proof of
/// something stronger is as short stay as they are.
fn aim_at(draft: &mut Draft, effort: Effort<'_>, bound: &Rational) {
    let aimed = Draft::search(&draft.section.claim, effort, &Aim::Bound(bound.clone()));
    let is_enough = draft.section.outer_bound().is_some_and(|own| own <= bound);
    let section = &mut draft.section;
    section.precision = section.precision.max(aimed.section.precision);
    if exceeds(&aimed.section, bound) {
        section.witness = aimed.section.witness;
    } else if aimed.undecided.is_some() {
        draft.undecided = aimed.undecided;
    } else if !is_enough || aimed.section.leaves() < section.leaves() {
        section.trees = aimed.section.trees;
    }
}

fn assemble(header: &proof::Theorem, drafts: Vec<Draft>) -> Result<Certification, Rejection> {
    let undecided = drafts
        .iter()
        .find_map(|draft| Some((draft.section.claim.clone(), draft.undecided.clone()?)));
    let mut checked = None;
    if drafts.iter().all(|draft| draft.undecided.is_none() || draft.section.outer_bound().is_some())
    {
        let sections = drafts.into_iter().map(|draft| draft.section).collect();
        let text = Certificate { theorem: Some(header.clone()), sections }.to_string();
        checked = Some((check_theorem(&text)?, text));
    }
    let verdict =
        if checked.is_some() && undecided.is_none() { Verdict::Proved } else { Verdict::Undecided };
    Ok(Certification { verdict, checked, undecided })
}

/// The header of the certificate, and the claims to be proved.
fn prepare(
    statement: &Statement,
    digits: u32,
) -> Result<(proof::Theorem, Vec<Claim>), CertifyError> {
    let (name, given) = match statement {
        Statement::Gamma { alpha, beta } | Statement::Lemma { alpha, beta } => {
            if let Some((name, _)) = [("alpha", alpha), ("beta", beta)]
                .into_iter()
                .find(|(_, it)| **it <= 0 || **it >= 1)
            {
                return Err(CertifyError::Parameter(name));
            }
            let name = if matches!(statement, Statement::Gamma { .. }) { "gamma" } else { "lemma" };
            (name, vec![one("alpha", alpha.clone()), one("beta", beta.clone())])
        }
        Statement::Ratio { z: z @ 1..=MAX_Z } => ("closure", closure_constants(*z, digits)),
        Statement::Ratio { .. } => return Err(CertifyError::Power),
    };
    let header = proof::Theorem { name: name.to_owned(), given };
    let claims = Assertion::read(&header).map_err(ProveError::from)?.claims()?;
    Ok((header, claims))
}

/// A line `given` of the header.
type Given = (String, Vec<Rational>);

fn one(name: &str, value: Rational) -> Given {
    (name.to_owned(), vec![value])
}

fn closure_constants(z: u32, digits: u32) -> Vec<Given> {
    let digits = digits.clamp(1, MAX_DIGITS);
    let scale = Integer::from(10).pow(digits);
    // 7·scale² is no square, so this is the first multiple of 1/scale above (√7 − 1)/2.
    let steps = ((scale.clone().square() * 7u8).sqrt() - &scale) / 2u8 + 1u8;
    let mut given = vec![one("z", z.into()), one("alpha", (steps, scale).into())];
    if z == 1 {
        given.push(one("decimals", digits.into()));
        given.extend(example(&WorstCase::closure_for_medians(digits + 2)));
    } else {
        given.push(("powers".to_owned(), power_constants(z)));
        given.push(one("decimals", (POWER_DIGITS - 1).into()));
        given.extend(example(&WorstCase::closure_for_powers(z, 2 * POWER_DIGITS)));
    }
    given
}

/// A short α, and A and C rounded up by a little more than boxes need.
fn power_constants(z: u32) -> Vec<Rational> {
    let rounded_up = |value: f64| {
        let value = Rational::from_f64(value * (1.0 + 1e-8)).expect("3ᶻ is finite");
        let unit = power_of_ten_below(&value) / Rational::from(10).pow(POWER_DIGITS - 1);
        -round_down(&-value, &unit)
    };
    let alpha = rounded_up(Powers::tuned(z, 1.0).alpha);
    let powers = Powers::at(alpha.to_f64(), z);
    vec![alpha, rounded_up(powers.optimum), rounded_up(powers.bicriteria)]
}

fn example(case: &WorstCase) -> Vec<Given> {
    let whole = |values: &[usize]| values.iter().map(|&value| Rational::from(value)).collect();
    let lists = [
        ("clients", case.points.concat()),
        ("weights", case.weights.clone()),
        ("facilities", case.facilities.concat()),
        ("bicriteria", whole(&case.bicriteria)),
        ("k", whole(&[case.optimum.len()])),
    ];
    let groups = case.groups.iter().map(|members| ("group", whole(members)));
    lists.into_iter().chain(groups).map(|(name, values)| (name.to_owned(), values)).collect()
}

/// The η₀ of the approximation ratio 3ᶻ·(1 − η₀) that the paper's argument gives for the lemma's
/// ε₀, once near clients are charged βᶻ·(1 + ε₀)·OPT. It is `None` if that saves nothing.
pub(crate) fn eta(epsilon: &Rational, beta: &Rational) -> Option<Rational> {
    let saving = epsilon.clone() * (1 - (epsilon.clone() + 1) * beta * 2) / 3;
    (*epsilon > 0 && saving > 0).then_some(saving)
}
