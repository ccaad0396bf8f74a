//! M's comments: their text, what they speak for, and the code that was switched off in them.

use connlint_source::{Slice, Text};

use super::lexer::{Token, tokenize};
use super::parser::Parser;
use super::result::Comment;
use super::tree::{ExprId, Tree};
use crate::directive;

/// The comments of all the formulas.
#[derive(Default)]
pub(super) struct Comments {
    pub texts: Vec<Comment>,
    /// Each piece of commented-out code, with the query that it stands in.
    pub code: Vec<(usize, ExprId)>,
}

impl Comments {
    /// Adds the comments of one formula. `query_at` gives the query at an index of its text.
    pub fn add(
        &mut self,
        text: &Text,
        comments: &[Token<'_>],
        query_at: impl Fn(usize) -> usize,
        tree: &mut Tree,
    ) {
        for block in comments.chunk_by(|comment, next| continues_in(text, *comment, *next)) {
            let mut code = Text::default();
            let mut query = 0;
            for comment in block {
                let whole = text.slice(comment.range());
                let content = content(whole);
                let covers = directive::covered(text.as_slice(), whole);
                query = query_at(comment.range().start);
                self.texts.push(Comment { query, text: content.to_text(), covers });
                code.push(content);
                code.push_glue("\n");
            }
            // Only a literal can hold a secret, so code without one need not be parsed.
            if code.contains('"') {
                self.code.extend(parse(&code, tree).into_iter().map(|expr| (query, expr)));
            }
        }
    }
}

/// Line comments that follow each other are one piece of code, unless one leaves a quote open.
fn continues_in(text: &str, comment: Token<'_>, next: Token<'_>) -> bool {
    let is_adjacent = text[comment.range().end..next.range().start].trim().is_empty();
    is_adjacent
        && comment.text.starts_with("//")
        && comment.text.matches('"').count().is_multiple_of(2)
}

fn content(comment: Slice<'_>) -> Slice<'_> {
    match comment.strip_prefix("/*") {
        Some(body) => body.strip_suffix("*/").unwrap_or(body),
        None => comment.skip("//".len()),
    }
}

/// The code in a comment, and in the comments within that code.
fn parse(code: &Text, tree: &mut Tree) -> Vec<ExprId> {
    let outer = tokenize(code, 0..code.len());
    let mut found = Vec::new();
    for comment in &outer.comments {
        let body = code.slice(comment.range()).trim_start_matches(['/', '*']);
        found.push(Parser::new(code, &tokenize(code, body.range()).tokens, tree).salvage(None));
    }
    found.push(Parser::new(code, &outer.tokens, tree).salvage(None));
    found
}
