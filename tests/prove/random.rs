//! Random claims, held against an evaluator that shares no code with rkz.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rkz::check::proof::{Finding, check};
use rkz::claim::Claim;
use rkz::exact::Rational;
use rkz::prove::{Options, Outcome, prove};
use rug::Float;
use rug::ops::Pow;

#[derive(Debug, Clone)]
enum Expr {
    Number(i32, i32),
    Variable(usize),
    Power(Box<Expr>, i32),
    Call(&'static str, Vec<Expr>),
}

/// Why an expression has no value that can be trusted.
#[derive(PartialEq)]
enum Trouble {
    Undefined,
    /// A rounded root came too close to a decision.
    Unsure,
}

/// Roots are rounded to 400 bits, and then `rounded` is set.
struct Evaluator<'a> {
    point: &'a [Rational],
    rounded: bool,
}

impl Evaluator<'_> {
    fn sure(&self, value: Rational) -> Result<Rational, Trouble> {
        if self.rounded && value.clone().abs() < 1e-45 { Err(Trouble::Unsure) } else { Ok(value) }
    }

    fn recip(&self, value: Rational) -> Result<Rational, Trouble> {
        Some(self.sure(value)?)
            .filter(|value| *value != 0)
            .map(Rational::recip)
            .ok_or(Trouble::Undefined)
    }

    fn root(&mut self, value: Rational) -> Result<Rational, Trouble> {
        let (numerator, denominator) = self.sure(value.clone())?.into_numer_denom();
        if value < 0 {
            return Err(Trouble::Undefined);
        } else if numerator.is_perfect_square() && denominator.is_perfect_square() {
            return Ok((numerator.sqrt(), denominator.sqrt()).into());
        }
        self.rounded = true;
        Ok(Float::with_val(400, value).sqrt().to_rational().unwrap())
    }

    fn function(&mut self, name: &str, a: Rational) -> Result<Rational, Trouble> {
        let room = match name {
            "log" => self.sure(a.clone())?,
            "acos" => self.sure(1 - a.clone().abs())?,
            _ => 1.into(),
        };
        if room < 0 || room == 0 && name == "log" {
            return Err(Trouble::Undefined);
        } else if a.clone().abs() > 50 {
            return Err(Trouble::Unsure);
        }
        self.rounded = true;
        let a = Float::with_val(400, a);
        let value = match name {
            "exp" => a.exp(),
            "log" => a.ln(),
            "sin" => a.sin(),
            "cos" => a.cos(),
            "acos" => a.acos(),
            "atan" => a.atan(),
            "tanh" => a.tanh(),
            _ => a.erf(),
        };
        Ok(value.to_rational().unwrap())
    }

    fn value(&mut self, expr: &Expr) -> Result<Rational, Trouble> {
        let (name, operands) = match expr {
            Expr::Number(p, q) => return Ok((*p, *q).into()),
            Expr::Variable(index) => return Ok(self.point[*index].clone()),
            Expr::Power(base, exponent) => {
                let base = self.value(base)?;
                return Ok(if *exponent < 0 { self.recip(base)? } else { base }.pow(exponent.abs()));
            }
            Expr::Call(name, operands) => (*name, operands),
        };
        let a = self.value(&operands[0])?;
        if name == "if" {
            return self.value(&operands[if self.sure(a)? > 0 { 1 } else { 2 }]);
        }
        let b = operands.get(1).map_or(Ok(Rational::new()), |operand| self.value(operand))?;
        Ok(match name {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a * self.recip(b)?,
            "min" => a.min(b),
            "max" => a.max(b),
            "abs" => a.abs(),
            "sqrt" => self.root(a)?,
            "norm" => self.root(a.square() + b.square())?,
            _ => self.function(name, a)?,
        })
    }
}

fn text(expr: &Expr) -> String {
    match expr {
        Expr::Number(p, q) => format!("({p}/{q})"),
        Expr::Variable(index) => format!("x{index}"),
        Expr::Power(base, exponent) => format!("({})^{exponent}", text(base)),
        Expr::Call(name, operands) => {
            let operands: Vec<_> = operands.iter().map(text).collect();
            if *name == "if" {
                format!("if({} > 0, {}, {})", operands[0], operands[1], operands[2])
            } else if name.len() == 1 {
                format!("({})", operands.join(name))
            } else {
                format!("{name}({})", operands.join(", "))
            }
        }
    }
}

type Comparison = (Expr, &'static str, Expr);

#[derive(Debug, Clone)]
struct Setting {
    /// Each variable's lower end and width, in thirds.
    ranges: [(i32, i32); 2],
    assumptions: Vec<Comparison>,
}

fn holds(point: &[Rational], (left, relation, right): &Comparison) -> Result<bool, Trouble> {
    let mut evaluator = Evaluator { point, rounded: false };
    let difference = evaluator.value(left)? - evaluator.value(right)?;
    let order = evaluator.sure(difference)?.cmp0();
    Ok(relation.contains(['<', '=', '>'][(order as i32 + 1) as usize]))
}

impl Setting {
    fn text(&self, goal: &str) -> String {
        let variables = self
            .ranges
            .iter()
            .enumerate()
            .map(|(i, (lo, width))| format!("var x{i} in [{lo}/3, {}/3]\n", lo + width));
        let assumptions = self
            .assumptions
            .iter()
            .map(|(a, relation, b)| format!("assume {} {relation} {}\n", text(a), text(b)));
        variables.chain(assumptions).collect::<String>() + goal
    }

    fn grid(&self) -> Vec<[Rational; 2]> {
        let axis = |(lo, width): (i32, i32)| {
            (0..=12).map(move |step| Rational::from((12 * lo + step * width, 36)))
        };
        axis(self.ranges[0])
            .flat_map(|x| axis(self.ranges[1]).map(move |y| [x.clone(), y]))
            .collect()
    }

    fn admits(&self, point: &[Rational]) -> Result<bool, Trouble> {
        assert!(
            point
                .iter()
                .zip(self.ranges)
                .all(|(x, (lo, width))| (lo..=lo + width).contains(&(x.clone() * 3u8)))
        );
        self.assumptions
            .iter()
            .map(|it| holds(point, it))
            .find(|it| *it != Ok(true))
            .unwrap_or(Ok(true))
    }

    /// Whether the point refutes the claim, if that is clear.
    fn refutes(&self, point: &[Rational], goal: &Comparison) -> Option<bool> {
        match self.admits(point).and_then(|admitted| Ok(admitted && !holds(point, goal)?)) {
            Ok(refutes) => Some(refutes),
            Err(trouble) => (trouble == Trouble::Undefined).then_some(true),
        }
    }

    fn value(&self, point: &[Rational], objective: &Expr) -> Option<Rational> {
        self.admits(point)
            .ok()?
            .then(|| Evaluator { point, rounded: false }.value(objective).ok())?
    }

    fn prove(&self, goal: &str) -> Outcome {
        let mut options = Options::default();
        (options.digits, options.max_boxes) = (4, 300);
        prove(&Claim::parse("random", &self.text(goal)).unwrap(), &options).unwrap()
    }
}

fn expr() -> impl Strategy<Value = Expr> {
    let leaf = prop_oneof![1 => (-4..=4, 1..=3).prop_map(|(p, q)| Expr::Number(p, q)), 3 => (0..2usize).prop_map(Expr::Variable)];
    leaf.prop_recursive(4, 12, 2, |inner| {
        let binary = prop::sample::select(vec!["+", "-", "-", "*", "*", "*", "/", "min", "max", "norm"]);
        prop_oneof![
            6 => (binary, inner.clone(), inner.clone()).prop_map(|(name, a, b)| Expr::Call(name, vec![a, b])),
            1 => (prop::sample::select(vec!["abs", "sqrt"]), inner.clone()).prop_map(|(name, a)| Expr::Call(name, vec![a])),
            2 => (prop::sample::select(vec!["exp", "log", "sin", "cos", "acos", "atan", "tanh", "erf"]), inner.clone()).prop_map(|(name, a)| Expr::Call(name, vec![a])),
            1 => prop::collection::vec(inner.clone(), 3).prop_map(|operands| Expr::Call("if", operands)),
            2 => (inner, -1..=5).prop_map(|(base, exponent)| Expr::Power(base.into(), exponent)),
        ]
    })
}

fn comparison() -> impl Strategy<Value = Comparison> {
    (expr(), prop::sample::select(vec!["<=", "<=", "<", ">=", ">=", ">", "=="]), expr())
}

fn setting() -> impl Strategy<Value = Setting> {
    let range = || (-5..5, 0..7);
    ([range(), range()], prop::collection::vec(comparison(), 0..3))
        .prop_map(|(ranges, assumptions)| Setting { ranges, assumptions })
}

/// Changes, drops, repeats or swaps a word or a line after the claim.
fn mutate(certificate: &str, (place, kind, other): (usize, u8, usize)) -> String {
    const WORDS: [&str; 14] =
        ["0", "1", "2", "-1", "1024", "s2", "1e30", "1/3", "lo", "hi", "@", "range", "\n", "é"];
    let (head, body) = certificate.split_at(certificate.find("precision").unwrap_or(0));
    let separator = if kind < 4 { ' ' } else { '\n' };
    let mut parts: Vec<String> = body.split(separator).map(str::to_owned).collect();
    let (place, elsewhere) = (place % parts.len(), other % parts.len());
    match kind {
        0..=2 => {
            let rest = parts[place].find('\n').map_or("", |end| &parts[place][end..]);
            parts[place] = format!("{}{rest}", WORDS[other % WORDS.len()]);
        }
        3 | 4 => drop(parts.remove(place)),
        5 => parts[place] = parts[elsewhere].clone(),
        _ => parts.swap(place, elsewhere),
    }
    head.to_owned() + &parts.join(&separator.to_string())
}

fn anchor() -> impl Strategy<Value = String> {
    let position =
        prop_oneof![Just(0), Just(1024), 0..=1024].prop_map(|position| position.to_string());
    prop_oneof![8 => position, 6 => (-5..=5).prop_map(|quarters| format!("s{quarters}/4")), 1 => Just("-".to_owned())]
}

fn cases() -> u32 {
    std::env::var("PROPTEST_CASES").map_or(500, |cases| cases.parse().unwrap())
}

proptest! {
    #![proptest_config(Config { cases: cases(), rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn verdicts_agree_with_sampled_points(setting in setting(), goal in comparison()) {
        let outcome = setting.prove(&format!("show {} {} {}", text(&goal.0), goal.1, text(&goal.2)));
        match outcome.established().map(|it| it.finding()) {
            Some(Finding::Refuted { witness, .. }) => prop_assert_ne!(setting.refutes(witness, &goal), Some(false)),
            Some(finding) => for point in setting.grid() {
                prop_assert_ne!(setting.refutes(&point, &goal), Some(true));
                prop_assert!(*finding == Finding::Holds || setting.admits(&point) != Ok(true));
            },
            None => {}
        }
    }

    #[test]
    fn enclosures_hold_and_survive_no_mutation_that_makes_them_false(
        setting in setting(),
        objective in expr(),
        mutations in prop::collection::vec((any::<usize>(), 0u8..7, any::<usize>()), 12),
    ) {
        let outcome = setting.prove(&format!("maximize {}", text(&objective)));
        let Some(Finding::Optimum { lower: Some(lower), upper: Some(upper), witness: Some(witness), approximate, .. }) =
            outcome.established().map(|it| it.finding())
        else { return Ok(()) };
        let blur = Rational::from_f64(1e-45).unwrap();
        let best = setting.grid().iter().filter_map(|point| setting.value(point, &objective)).max().unwrap_or(lower.clone());
        prop_assert!(best <= upper.clone() + &blur && lower <= upper);
        prop_assert!(*approximate || setting.admits(witness) != Ok(false));
        prop_assert!(*approximate || setting.value(witness, &objective).is_none_or(|value| value + &blur >= *lower));

        let certificate = outcome.certificate().unwrap();
        let bound = certificate.lines().find(|line| line.starts_with("tree bound")).unwrap();
        let too_low = certificate.replace(&format!("{bound}\n"), &format!("tree bound {}\n", lower.clone() - blur));
        prop_assert!(check(&too_low).is_err());
        for mutated in mutations.into_iter().flat_map(|it| [mutate(certificate, it), mutate(&too_low, it)]) {
            match check(&mutated).as_ref().map(|it| it.finding()) {
                Ok(Finding::Optimum { lower: inner, upper: outer, .. }) => {
                    prop_assert!(inner.as_ref().is_none_or(|it| it <= upper) && outer.as_ref().is_none_or(|it| it >= lower), "{}", mutated);
                }
                other => prop_assert!(other.is_err(), "{}", mutated),
            }
        }
    }

    /// Whatever its anchors, one leaf or face cannot exclude a value that is reached.
    #[test]
    fn forged_steps_never_cut_off_a_point(
        setting in setting(),
        objective in expr(),
        anchors in prop::collection::vec(anchor(), 200),
        multipliers in prop::collection::vec(0..3u8, 4),
        divisor in prop::option::weighted(0.3, expr()),
    ) {
        let clears = divisor.is_some();
        let objective = divisor.map_or(objective.clone(), |divisor| Expr::Call("/", vec![objective, divisor]));
        let values = setting.grid().into_iter().filter_map(|point| setting.value(&point, &objective));
        let Some(best) = values.max() else { return Ok(()) };
        let claim = setting.text(&format!("maximize {}", text(&objective)));
        let bound = best - Rational::from_f64(1e-40).unwrap();
        // The tree is replayed first, so it has passed if the rejection is not at one of its lines.
        let first_step = claim.lines().count() + 6;
        let rejection = |steps: &str| {
            let result = check(&format!("rkz proof 2\nclaim\n{claim}\nend claim\nprecision 64\ntree bound {bound}\n{steps}\nend\n"));
            result.err().filter(|rejection| rejection.line() >= first_step).map(|rejection| rejection.to_string())
        };
        let facts = setting.assumptions.iter().map(|it| if it.1 == "==" { 2 } else { 1 }).sum();
        let multipliers: String = multipliers[..facts].iter().map(|it| format!(" {it}")).collect();
        let cleared = if clears { format!(" cleared {bound}") } else { String::new() };
        let leaf = |count: usize| format!("linear{cleared}{multipliers} 1 @ {}", anchors[..count].join(" "));
        let count = (0..anchors.len()).find(|&count| rejection(&leaf(count)).is_none_or(|it| !it.contains("an anchor"))).unwrap();
        prop_assert!(rejection(&leaf(count)).is_some());
        for face in ["0 lo", "0 hi", "1 lo", "1 hi", "0 lo 1 lo", "0 lo 1 hi", "0 hi 1 lo", "0 hi 1 hi"] {
            prop_assert!(rejection(&format!("face {}\n{}", face, leaf(count))).is_some(), "{}", face);
        }
        prop_assert!(rejection("strict").is_some());
        let centred = leaf(count).replacen(&format!("linear{cleared}"), &format!("linear{cleared} centred 2 3 4 5 6 7 8 9 ;"), 1);
        prop_assert!(rejection(&centred).is_some());
        for (variable, end, length) in itertools::iproduct!(0..2, ["lo", "hi"], ["2", "6 log"]) {
            let steps = format!("taylor {facts} {variable} {end} {length}\nstrict");
            prop_assert!(rejection(&steps).is_some(), "{}", steps);
        }
    }
}
