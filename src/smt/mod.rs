//! SMT-LIB: bounded conjunctive problems are read as claims, and claims are written for others.

mod export;
mod script;
mod sexp;
mod term;
mod to_claim;

pub(crate) use export::export;

/// The longest script.
pub(crate) const MAX_SCRIPT_BYTES: usize = 64 << 20;
/// Reading recurses on the nesting, which [`sexp::MAX_NESTING`] bounds.
const STACK_BYTES: usize = 256 << 20;

/// A claim that holds if the assertions have no model.
pub(crate) struct Translation {
    pub claim: String,
    /// The file's name for each variable of the claim.
    pub names: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("`{0}` is not supported: {1}")]
    Unsupported(String, &'static str),
    #[error("`{0}` is not declared")]
    Undeclared(String),
    #[error("`{0}` is declared twice")]
    Redeclared(String),
    #[error("`{0}` has no {1} bound; assert one, since only bounded problems are supported")]
    Unbounded(String, &'static str),
    #[error(transparent)]
    Number(#[from] crate::exact::NumberError),
    #[error("beyond the limit of {0} {1}")]
    Limit(usize, &'static str),
}

/// A fault at a byte offset.
type Read<T> = Result<T, (usize, Fault)>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum SmtError {
    #[error("{file}:{line}:{column}: {message}\n    {shown}")]
    Input { file: String, line: usize, column: usize, message: String, shown: String },
    #[error("cannot start a thread to read SMT-LIB: {0}")]
    Thread(#[from] std::io::Error),
}

pub(crate) fn translate(file: &str, text: &str) -> Result<Translation, SmtError> {
    let read = || to_claim::write(script::run(&sexp::parse(text)?)?);
    let result = std::thread::scope(|scope| {
        let reader =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, read)?;
        Ok::<_, std::io::Error>(
            reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        )
    })?;
    result.map_err(|(offset, fault)| {
        let start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
        let column = text[start..offset].chars().count() + 1;
        let source = text[start..].lines().next().unwrap_or_default();
        let shown: String = source.chars().skip(column.saturating_sub(80)).take(160).collect();
        let (message, shown) = (
            crate::read::printable(&fault.to_string()).to_string(),
            crate::read::printable(&shown).to_string(),
        );
        SmtError::Input {
            file: file.to_owned(),
            line: text[..start].lines().count() + 1,
            column,
            message,
            shown,
        }
    })
}
