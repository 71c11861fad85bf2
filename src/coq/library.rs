//! The files that are the same in every export. They are built into the binary.

use std::borrow::Cow;

/// How an export's `Makefile` starts, and so how an earlier export is recognised.
pub(crate) const MAKEFILE_START: &str = "# Written by `rkz export --coq`.";

macro_rules! checker {
    ($($name:ident)*) => {
        &[$((
            concat!("Checker/", stringify!($name), ".v"),
            include_str!(concat!("../../coq/Checker/", stringify!($name), ".v")),
        )),*]
    };
}

const CHECKER: &[(&str, &str)] = checker! {
    Affine Algebra Arithmetic BinaryPlane Box Builtin Calculus Case Centred Conclusion
    Condition Curvature Derive Derived Differentiate Enclosure Exact Expansion Expression
    Extend Face Form Intern Line Linear Logs Lookup Monotone Operation Plane Polynomial
    Prelude Primitive Prune Quotient Range Reduction Restate Rounded Series Simplify Slide
    Slope Statement Strict Tape Taylor Tree UnaryPlane
};
const BUILD: [(&str, &str); 2] =
    [("Makefile", include_str!("../../coq/export.mk")), ("_CoqProject", "-R . Rkz\n")];

pub(super) fn files() -> Vec<(String, Cow<'static, str>)> {
    BUILD.iter().chain(CHECKER).map(|&(path, text)| (path.to_owned(), text.into())).collect()
}
