//! M's types (Power Query M language specification, "Type expression"). A type has no value that
//! matters, so its brackets are only balanced. A table's columns and the literals in `meta` records
//! are kept.

use std::rc::Rc;

use connlint_source::Text;

use super::lexer::Kind;
use super::parser::{NOT_OPERANDS, Parser};
use super::tree::{Expr, ExprId};

const OPENERS: &[&str] = &["(", "[", "{"];
const CLOSERS: &[&str] = &[")", "]", "}"];

impl Parser<'_> {
    /// After `as` or `is`.
    pub fn primitive_type(&mut self) {
        self.eat("nullable");
        if self.peek(0).kind == Kind::Word {
            self.next();
        } else {
            self.has_error = true;
        }
    }

    /// After `type`.
    pub fn type_expression(&mut self) -> Expr {
        let mut literals = Vec::new();
        loop {
            while self.eat("nullable") {}
            // A function's type goes on with the type of its result.
            if self.sees("function") && self.peek(1).text == "(" {
                self.next();
                self.bracketed(&mut literals);
                if self.eat("as") {
                    continue;
                }
            } else if self.sees("table") && self.peek(1).text == "[" {
                self.next();
                let columns = self.column_names();
                self.plain_type(&mut literals);
                return Expr::TableType { columns, literals };
            } else if !self.eat("table") || self.sees_type() {
                self.plain_type(&mut literals);
            }
            return Expr::Other(literals);
        }
    }

    /// The fields of the record type that starts here, which is left unread.
    fn column_names(&self) -> Rc<[Rc<Text>]> {
        let mut names = Vec::new();
        let mut depth = 0_usize;
        for ahead in 0.. {
            let token = self.peek(ahead);
            depth += usize::from(OPENERS.contains(&token.text));
            depth -= usize::from(CLOSERS.contains(&token.text));
            if depth == 0 || token.kind == Kind::End || token.text == ";" {
                break;
            }
            if depth == 1 && matches!(token.text, "[" | ",") {
                names.extend(self.name_ahead(ahead + 1).map(Rc::new));
            }
        }
        names.into()
    }

    fn sees_type(&self) -> bool {
        let is_name = self.peek(0).is_name() && !self.sees_any(NOT_OPERANDS) && !self.sees("catch");
        is_name || self.sees("@") || self.sees_any(OPENERS)
    }

    /// A primitive, record or list type, or any primary expression that gives a type.
    fn plain_type(&mut self, literals: &mut Vec<ExprId>) {
        self.has_error |= !self.sees_type();
        self.eat("@");
        if self.sees_type() && self.peek(0).is_name() {
            self.next();
        }
        if self.eat("!") {
            self.next();
        }
        while self.sees_any(OPENERS) {
            self.bracketed(literals);
            self.eat("?");
        }
    }

    /// From an opening bracket through the one that closes it.
    fn bracketed(&mut self, literals: &mut Vec<ExprId>) {
        let mut depth = 0_usize;
        while !self.at_end() && !self.sees(";") {
            let token = self.next();
            if token.kind == Kind::Text {
                literals.push(self.add(self.literal(token)));
            }
            depth += usize::from(OPENERS.contains(&token.text));
            depth -= usize::from(CLOSERS.contains(&token.text));
            if depth == 0 {
                return;
            }
        }
        self.has_error = true;
    }
}
