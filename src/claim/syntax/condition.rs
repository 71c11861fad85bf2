//! Parses conditions: comparisons, and `not`, `and` and `or`.

use super::Parser;
use super::lexer::Token;
use crate::claim::builder::{Builder, Built, Linear};
use crate::claim::error::{Fault, Parsed};
use crate::claim::fact::Condition;

impl Parser<'_> {
    pub(super) fn condition(&mut self) -> Parsed<Condition> {
        let conjunction = |parser: &mut Self| parser.joined("and", Self::negation, Condition::All);
        self.joined("or", conjunction, Condition::Any)
    }

    fn joined(
        &mut self,
        word: &'static str,
        rule: impl Fn(&mut Self) -> Parsed<Condition>,
        join: fn(Vec<Condition>) -> Condition,
    ) -> Parsed<Condition> {
        let mut parts = vec![rule(self)?];
        while self.take_word(word) {
            self.pass_line_end();
            parts.push(rule(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn negation(&mut self) -> Parsed<Condition> {
        if self.take_word("not") {
            self.pass_line_end();
            return self.nested(Self::negation).map(Condition::negated);
        } else if !self.opens_condition() {
            return self.chain();
        }
        self.is_extended |= self.take("(");
        let condition = self.nested(Self::condition)?;
        self.expect(Token::Symbol(")"), "an operator or `)`").map(|()| condition)
    }

    /// A bracket holds an expression exactly if an operator or a relation follows it.
    fn opens_condition(&self) -> bool {
        let mut depth = 0;
        let last = self.tokens.iter().position(|(_, token)| {
            depth +=
                i32::from(*token == Token::Symbol("(")) - i32::from(*token == Token::Symbol(")"));
            depth <= 0 || *token == Token::End
        });
        let after = last.and_then(|last| self.tokens.get(last + 1)).map(|(_, token)| *token);
        self.peek() == Token::Symbol("(")
            && matches!(after, Some(Token::End | Token::Name(_) | Token::Symbol(")" | ",")))
    }

    fn chain(&mut self) -> Parsed<Condition> {
        let (mut left, mut links, mut differs) = (self.sum()?, Vec::new(), false);
        while let Token::Symbol(relation @ ("<=" | "<" | ">=" | ">" | "==" | "=" | "!=")) =
            self.peek()
        {
            self.is_extended |= relation == "=" || !links.is_empty();
            if differs && relation == "!=" {
                let hint = "a chain with two `!=` is ambiguous; compare each pair, joined by `and`";
                return Err((self.offset(), Fault::Hint(hint)));
            }
            differs |= self.next() == Token::Symbol("!=");
            let right = self.sum()?;
            links.push(self.build(|builder| compare(builder, &left, relation, &right))?);
            left = right;
        }
        match links.len() {
            0 => Err(self.unexpected("an operator, or one of <=, <, >=, >, == and !=")),
            1 => Ok(links.remove(0)),
            _ => Ok(Condition::All(links)),
        }
    }
}

fn compare(builder: &mut Builder, a: &Linear, relation: &str, b: &Linear) -> Built<Condition> {
    let mut fact = |a, b| builder.fact(a, b, matches!(relation, "<" | ">")).map(Condition::Fact);
    match relation {
        ">=" | ">" => fact(a, b),
        "<=" | "<" => fact(b, a),
        "!=" => Ok(Condition::All(vec![fact(a, b)?, fact(b, a)?]).negated()),
        _ => Ok(Condition::All(vec![fact(a, b)?, fact(b, a)?])),
    }
}
