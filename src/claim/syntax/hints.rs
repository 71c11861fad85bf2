//! What a near miss probably meant. These only word an error.

use crate::claim::error::Fault;

const QUANTIFIER: &str = "there are no quantifiers: `show` is about all values of the variables. To ask whether a point exists, show its negation, and a counterexample is that point";
const INTEGER: &str = "variables are real. Prove it for all reals in the range, or list the cases: `assume n == 1 or n == 2 or n >= 3`";
pub(super) const PRODUCT: &str = "expected an operator; a product needs `*`, as in 2*x";
pub(super) const INFINITY: &str =
    "infinity can only be an end of a range, on its own side, as in `var x in [0, inf)`";

pub(super) fn for_character(c: char) -> Fault {
    Fault::Hint(match c {
        '∀' | '∃' => QUANTIFIER,
        '|' => "unexpected character '|'; write abs(x) for |x|, and `or` for ||",
        '&' | '∧' | '∨' | '¬' => "conditions are joined by the words `and`, `or` and `not`",
        '²' | '³' | '⁴' => "write a power with `^`, as in x^2",
        '√' => "write a root as sqrt(x)",
        '∈' => "write `in` for ∈",
        '{' => {
            "unexpected character '{'; expressions take round brackets, and a variable ranges over an interval. For a few values, assume `n == 1 or n == 2`"
        }
        _ => return Fault::Character(c),
    })
}

/// The hint for a word that has no place where it stands, or else `fault`.
pub(super) fn for_word(word: &str, fault: Fault) -> Fault {
    Fault::Hint(match word {
        "forall" | "exists" | "for" | "ForAll" | "Exists" => QUANTIFIER,
        "int" | "Int" | "integer" | "integers" | "Integers" | "nat" | "ℤ" | "ℕ" => INTEGER,
        "Z" | "N" if matches!(fault, Fault::Expected(_)) => INTEGER,
        "R" | "ℝ" | "real" | "Real" | "reals" if matches!(fault, Fault::Expected(_)) => {
            "write `var x in (-inf, inf)` for all the reals"
        }
        "inf" | "oo" => INFINITY,
        "log2" | "log10" | "lg" => "`log` is natural; for base b, write log(x)/log(b)",
        "pow" => "write a power with `^`, as in x^2",
        _ => return fault,
    })
}
