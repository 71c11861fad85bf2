//! Errors in claims, with their place.

use std::fmt;

use crate::exact::NumberError;

const FUNCTIONS: &str = "sqrt, abs, min, max, norm, exp, log, sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, erf and if";

/// What is wrong, apart from where.
#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum Fault {
    #[error("expected {0}")]
    Expected(&'static str),
    /// Something that was probably meant, and how to write it.
    #[error("{0}")]
    Hint(&'static str),
    #[error("unexpected character {0:?}")]
    Character(char),
    #[error(transparent)]
    Number(#[from] NumberError),
    #[error("`{0}` is not defined above this line")]
    UnknownName(String),
    #[error("`{0}` is not a function; there are {FUNCTIONS}. For a product, write `*`")]
    UnknownFunction(String),
    #[error("expected {} for `{}`", match .1 { 1 => "exactly one argument".to_owned(), count => format!("{count} arguments") }, .0)]
    Arguments(String, usize),
    #[error("`{0}` is already defined")]
    Redefined(String),
    #[error("{0} cannot depend on a variable")]
    NotConstant(&'static str),
    #[error("the range of `{0}` is reversed: its lower end is above its upper end")]
    Reversed(String),
    #[error("the ends of the range of `{0}` are undefined, too large, or too close to be ordered")]
    UnclearRange(String),
    #[error("the goal must be the last statement; to show several things, join them with `and`")]
    AfterGoal,
    #[error("there is no goal; end the claim with `show`, `maximize` or `minimize`")]
    NoGoal,
    #[error("cannot set `{}`: {}", .0.escape_debug(), .1)]
    Setting(String, &'static str),
    #[error("beyond the limit of {0} {1}")]
    Limit(usize, &'static str),
}

/// A fault at a byte offset of the text.
pub(super) type Parsed<T> = Result<T, (usize, Fault)>;

/// Why a claim cannot be read. It names the file, line and column, and shows the line.
#[derive(Debug, Clone, thiserror::Error)]
pub struct ClaimError {
    pub(super) file: String,
    pub(super) fault: Fault,
    pub(super) place: Option<Box<Place>>,
}

#[derive(Debug, Clone)]
pub(super) struct Place {
    pub line: usize,
    pub column: usize,
    pub text: String,
}

impl ClaimError {
    /// The line and the cause, for a claim whose text the user has not written.
    pub(crate) fn into_parts(self) -> (Option<usize>, String) {
        (self.place.map(|place| place.line), self.fault.to_string())
    }

    /// Whether the claim is past a documented limit, rather than malformed.
    pub fn is_limit(&self) -> bool {
        matches!(&self.fault, Fault::Limit(..))
            || matches!(&self.fault, Fault::Number(error) if error.is_limit())
    }
}

impl fmt::Display for ClaimError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Place { line, column, text }) = self.place.as_deref() else {
            return write!(f, "{}: {}", self.file, self.fault);
        };
        let skipped = column.saturating_sub(80);
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let shown: String = text.chars().skip(skipped).take(160).map(visible).collect();
        let indent = " ".repeat(column - skipped - 1);
        write!(f, "{}:{line}:{column}: {}\n    {shown}\n    {indent}^", self.file, self.fault)
    }
}
