//! A claim as it is written. The checker's parser keeps only the tape.

use std::rc::Rc;

use rug::ops::Pow;

use crate::exact::{Rational, parse_number, size_in_bits};

/// A longer constant is not worked out. No exponent is that long.
const MAX_CONSTANT_BITS: u64 = 1 << 17;

#[derive(Clone)]
pub(super) struct Expression(Rc<Inner>);

struct Inner {
    kind: Kind,
    /// The value, if rational arithmetic gives it.
    constant: Option<Rational>,
    /// How many operations it has with the functions written out, and with the names too.
    sizes: [usize; 2],
    depth: usize,
}

pub(super) enum Kind {
    /// With its number among the claim's values.
    Name(String, usize),
    Parameter(String),
    Number(String),
    Pi,
    Negation(Expression),
    Inverse(Expression),
    Arithmetic(Expression, Operator, Expression),
    Power(Expression, u32),
    RealPower(Expression, Expression),
    Builtin(Builtin, Vec<Expression>),
    /// A function of the claim, unless it is to be written out; its arguments; and its body with
    /// those in place. Each argument in the body is such a call too, of no function.
    Call(Option<String>, Vec<Expression>, Expression),
    If(Condition, Expression, Expression),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Builtin {
    Sqrt,
    Abs,
    Min,
    Max,
    Norm,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    AtMost,
    Below,
    AtLeast,
    Above,
    Equal,
    Unequal,
}

#[derive(Clone)]
pub(super) enum Condition {
    Constant(bool),
    Compare(Expression, Relation, Expression),
    Not(Rc<Condition>),
    And(Rc<Condition>, Rc<Condition>),
    Or(Rc<Condition>, Rc<Condition>),
}

/// A finite end of a range.
#[derive(Clone)]
pub(super) struct End {
    pub value: Expression,
    pub is_open: bool,
}

#[derive(Clone)]
pub(super) enum Line {
    Define(String, Expression),
    Function(String, Vec<String>, Expression),
    Declare(String, [Option<End>; 2]),
    Assume(Condition),
    /// The last condition holds wherever the others do.
    Assert(Vec<Condition>, Condition),
}

pub(super) enum Goal {
    Show(Condition),
    Objective(Expression),
}

/// Lines, and what follows from them.
pub(super) struct Statement<'a> {
    pub lines: &'a [Line],
    pub conclusion: Condition,
    /// Whether it is about some point that meets the assumptions, rather than each.
    pub is_existential: bool,
    /// Whether names are defined by equations. Coq compares a `let` by unfolding each use of it.
    pub by_equations: bool,
}

impl Expression {
    pub fn new(kind: Kind) -> Self {
        // Coq's definition of the angle repeats its operands.
        let copies = if matches!(kind, Kind::Builtin(Builtin::Atan2, _)) { 5 } else { 1 };
        let operands = kind.operands();
        let sizes = [0, 1].map(|which| {
            let sizes = operands.iter().map(|it| it.0.sizes[which]);
            sizes.fold(1, usize::saturating_add).saturating_mul(copies)
        });
        let depth = 1 + operands.iter().map(|it| it.depth()).max().unwrap_or(0);
        let is_short = |value: &Rational| u64::from(size_in_bits(value)) <= MAX_CONSTANT_BITS;
        Self(Rc::new(Inner { constant: kind.constant().filter(is_short), kind, sizes, depth }))
    }

    /// The name of a `value`, or of a variable.
    pub fn named(name: &str, number: usize, value: Option<&Self>) -> Self {
        let (kind, constant) =
            (Kind::Name(name.to_owned(), number), value.and_then(Self::constant));
        let sizes = [1, value.map_or(1, Self::unfolded_size)];
        Self(Rc::new(Inner { kind, constant: constant.cloned(), sizes, depth: 1 }))
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    pub fn number(text: &str) -> Self {
        Self::new(Kind::Number(text.to_owned()))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn constant(&self) -> Option<&Rational> {
        self.0.constant.as_ref()
    }

    pub fn size(&self) -> usize {
        self.0.sizes[0]
    }

    pub fn unfolded_size(&self) -> usize {
        self.0.sizes[1]
    }

    pub fn compared(&self, relation: Relation, other: &Self) -> Condition {
        Condition::Compare(self.clone(), relation, other.clone())
    }

    pub fn has(&self, wanted: &impl Fn(&Kind) -> bool) -> bool {
        wanted(self.kind()) || self.kind().operands().into_iter().any(|it| it.has(wanted))
    }
}

impl Kind {
    /// The expressions inside this one, in the order of evaluation.
    pub fn operands(&self) -> Vec<&Expression> {
        match self {
            Self::Name(..) | Self::Parameter(_) | Self::Number(_) | Self::Pi => vec![],
            Self::Negation(a) | Self::Inverse(a) | Self::Power(a, _) => vec![a],
            Self::Arithmetic(a, _, b) | Self::RealPower(a, b) => vec![a, b],
            Self::Builtin(_, arguments) => arguments.iter().collect(),
            Self::Call(_, arguments, body) => arguments.iter().chain([body]).collect(),
            Self::If(test, a, b) => [test.expressions(), vec![a, b]].concat(),
        }
    }

    fn constant(&self) -> Option<Rational> {
        let value = |it: &Expression| it.constant().cloned();
        let inverse = |it: &Expression| value(it).filter(|it| *it != 0).map(Rational::recip);
        match self {
            Self::Call(_, arguments, body) => {
                value(body).filter(|_| arguments.iter().all(|it| it.constant().is_some()))
            }
            Self::Number(text) => parse_number(text).ok(),
            Self::Negation(a) => Some(-value(a)?),
            Self::Inverse(a) => inverse(a),
            Self::Arithmetic(a, Operator::Add, b) => Some(value(a)? + b.constant()?),
            Self::Arithmetic(a, Operator::Subtract, b) => Some(value(a)? - b.constant()?),
            Self::Arithmetic(a, Operator::Multiply, b) => Some(value(a)? * b.constant()?),
            Self::Arithmetic(a, Operator::Divide, b) => Some(value(a)? * inverse(b)?),
            Self::Power(a, n) => {
                let bits = u64::from(size_in_bits(a.constant()?)) * u64::from(*n);
                value(a).filter(|_| bits <= MAX_CONSTANT_BITS).map(|a| a.pow(*n))
            }
            _ => None,
        }
    }
}

impl Condition {
    pub fn and(self, other: Self) -> Self {
        Self::And(self.into(), other.into())
    }

    pub fn or(self, other: Self) -> Self {
        Self::Or(self.into(), other.into())
    }

    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Constant(_) => vec![],
            Self::Compare(a, _, b) => vec![a, b],
            Self::Not(it) => it.expressions(),
            Self::And(p, q) | Self::Or(p, q) => [p.expressions(), q.expressions()].concat(),
        }
    }
}

impl Line {
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Define(_, value) | Self::Function(_, _, value) => vec![value],
            Self::Declare(_, ends) => ends.iter().flatten().map(|end| &end.value).collect(),
            Self::Assume(condition) => condition.expressions(),
            Self::Assert(path, last) => {
                path.iter().chain([last]).flat_map(Condition::expressions).collect()
            }
        }
    }
}
