//! Where the reader stands in the tokens, and what it has found so far.

use connlint_source::Slice;

use super::grammar::Grammar;
use super::lexer::{Kind, Lexer, Token};
use super::result::{Comment, Procedure};
use super::values::Values;
use crate::directive;

pub(super) struct Parser<'a, 'v, 'c> {
    pub grammar: &'static Grammar,
    pub source: Slice<'a>,
    lexer: Lexer<'a>,
    pub next: Option<Token<'a>>,
    pub values: &'v mut Values<'c>,
    pub procedures: Vec<Procedure>,
    /// The index of the one that is being read.
    pub current: usize,
    pub depth: usize,
}

impl<'a, 'v, 'c> Parser<'a, 'v, 'c> {
    pub fn new(grammar: &'static Grammar, source: Slice<'a>, values: &'v mut Values<'c>) -> Self {
        let lexer = Lexer::new(grammar, source);
        let procedures = vec![Procedure::default()];
        let mut parser =
            Self { grammar, source, lexer, next: None, values, procedures, current: 0, depth: 0 };
        parser.advance();
        parser
    }

    /// Returns the token that was next. Comments are put aside.
    pub fn advance(&mut self) -> Option<Token<'a>> {
        let passed = self.next.take();
        for token in self.lexer.by_ref() {
            let is_line_end = token.is_among(&["\n"]) && !self.grammar.ends.contains(&"\n");
            if let Kind::Comment { opening, closing } = token.kind {
                let text = token.text.slice(opening..token.text.len() - closing).to_text();
                let comment = Comment { text, covers: directive::covered(self.source, token.text) };
                self.procedures[self.current].comments.push(comment);
            } else if !is_line_end {
                self.next = Some(token);
                break;
            }
        }
        passed
    }

    pub fn sees(&self, signs: &[&str]) -> bool {
        self.next.is_some_and(|token| token.is_among(signs))
    }

    pub fn eat(&mut self, signs: &[&str]) -> bool {
        self.sees(signs) && self.advance().is_some()
    }

    pub fn eat_keyword(&mut self, words: &[&str]) -> bool {
        let is_seen =
            self.grammar.is_basic && self.next.is_some_and(|token| token.is_word_among(words));
        is_seen && self.advance().is_some()
    }

    pub fn at_end_of_statement(&self) -> bool {
        self.next.is_none() || self.sees(self.grammar.ends)
    }
}
