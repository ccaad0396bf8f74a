//! Splits a source into queries, so that an error in one stays in that one.

use std::ops::Range;

use super::lexer::{Kind, LINE_ENDS, Token, Tokens, tokenize};
use super::parser::Parser;
use super::tree::{Expr, ExprId, Tree};
use super::{Comment, Query, Source};
use crate::Text;

const SYNTAX_ERROR: &str = "has a syntax error";
const TOO_DEEP: &str = "is nested more than 256 deep";

/// The queries of all the sources.
#[derive(Default)]
pub(super) struct Program {
    pub tree: Tree,
    pub queries: Vec<Query>,
    /// Each query's name where it is written, and its expression.
    pub members: Vec<(Text, ExprId)>,
    pub comments: Vec<Comment>,
    /// Comments, read as code: the query each stands in, and its expression.
    pub commented: Vec<(usize, ExprId)>,
}

struct Member {
    name: Option<Text>,
    expr: ExprId,
    range: Range<usize>,
    problem: Option<&'static str>,
}

impl Program {
    pub fn add(&mut self, source: &Source) {
        let text = &source.text;
        let lexed = tokenize(text);
        let mut comments = lexed.comments.clone();
        let mut members = if is_section(&lexed.tokens) {
            self.section(text, &lexed, &mut comments)
        } else {
            self.formulas(text, &lexed)
        };
        if members.is_empty() {
            let expr = Parser::new(text, &lexed.tokens, &mut self.tree).add(Expr::Null);
            members.push(Member { name: None, expr, range: 0..text.len(), problem: None });
        }
        if let Some(last) = members.last_mut() {
            last.range.end = text.len();
        }
        let first = self.queries.len();
        let query_at = |at: usize| {
            first + members.partition_point(|member| member.range.end <= at).min(members.len() - 1)
        };
        self.add_comments(text, &comments, query_at);
        for Member { name, expr, range, problem } in members {
            let name = name.unwrap_or_else(|| Text::new(source.name.clone(), text.start()));
            self.queries.push(Query {
                name: name.to_string(),
                range: text.origin(range.start)..text.origin(range.end),
                uses: Vec::new(),
                problem,
                unparsed: (problem == Some(SYNTAX_ERROR)).then(|| text.slice(range)),
            });
            self.members.push((name, expr));
        }
    }

    /// An unbalanced quote turns the rest of a section inside out. So from the first broken
    /// member on, each line that starts with `shared` is read afresh.
    fn section<'a>(
        &mut self,
        text: &'a Text,
        lexed: &Tokens<'a>,
        comments: &mut Vec<&'a str>,
    ) -> Vec<Member> {
        let mut members = self.members(text, lexed);
        let Some(broken) = members.iter().position(|member| member.problem.is_some()) else {
            return members;
        };
        let mut start = members[broken].range.start;
        members.truncate(broken);
        comments.retain(|comment| text.range_of(comment).start < start);
        let restarts = text.split_lines().filter(|line| line.trim_start().starts_with("shared "));
        let mut restarts: Vec<_> =
            restarts.map(|line| text.range_of(line).start).filter(|&at| at > start).collect();
        restarts.push(text.len());
        for end in restarts {
            let lexed = tokenize(&text[start..end]);
            members.extend(self.members(text, &lexed));
            comments.extend(lexed.comments);
            start = end;
        }
        members
    }

    fn members(&mut self, text: &Text, lexed: &Tokens<'_>) -> Vec<Member> {
        let mut parser = Parser::new(text, &lexed.tokens, &mut self.tree);
        let mut members: Vec<Member> = Vec::new();
        while !parser.at_end() {
            let start = text.range_of(parser.peek(0).text).start;
            let mut extras = Vec::new();
            if parser.peek(0).text == "[" {
                extras.push(parser.expression());
            }
            if parser.eat("section") {
                parser.at += usize::from(parser.peek(0).text != ";" && !parser.at_end());
                parser.expect(";");
                continue;
            }
            if parser.at_end() && parser.errors == 0 {
                break;
            }
            parser.eat("shared");
            let name = parser.binding_name();
            parser.errors += usize::from(name.is_none());
            let value = parser.expression();
            if parser.peek(0).text != ";" && !parser.at_end() {
                parser.errors += 1;
                extras.push(parser.fragment(Some(";")));
            }
            let end = text.range_of(parser.peek(0).text).end;
            parser.expect(";");
            let expr = parser.add(Expr::Either { conditions: extras, results: vec![value] });
            let name = name.as_deref().cloned();
            members.push(Member { name, expr, range: start..end, problem: problem(&mut parser) });
        }
        if let Some(last) = members.last_mut().filter(|_| lexed.unterminated) {
            last.problem.get_or_insert(SYNTAX_ERROR);
        }
        members
    }

    /// One formula, or several as Excel copies them: each under a comment with its name.
    fn formulas(&mut self, text: &Text, lexed: &Tokens<'_>) -> Vec<Member> {
        let mut parser = Parser::new(text, &lexed.tokens, &mut self.tree);
        let heading = |token: Token<'_>| {
            let start = text.range_of(token.text).start;
            let before =
                lexed.comments.partition_point(|comment| text.range_of(comment).start < start);
            let comment = lexed.comments[..before].last()?;
            let gap = &text[text.range_of(comment).end..start];
            matches!(gap, "\n" | "\r" | "\r\n").then_some(comment.strip_prefix("//")?.trim())
        };
        let mut members = Vec::new();
        while !parser.at_end() {
            let first = parser.peek(0);
            parser.eat("=");
            let mut expr = parser.expression();
            parser.eat(";");
            if !parser.at_end() && (parser.errors > 0 || heading(parser.peek(0)).is_none()) {
                parser.errors += 1;
                let rest = parser.fragment(None);
                expr = parser.add(Expr::Either { conditions: vec![rest], results: vec![expr] });
            }
            parser.errors += usize::from(lexed.unterminated && parser.at_end());
            let several = !members.is_empty() || !parser.at_end();
            let name = heading(first).filter(|_| several).map(|name| text.piece(name));
            let range = text.range_of(first.text).start..text.range_of(parser.peek(0).text).start;
            members.push(Member { name, expr, range, problem: problem(&mut parser) });
        }
        members
    }

    /// Line comments that follow each other are read as one piece of code.
    fn add_comments(&mut self, text: &Text, comments: &[&str], query_at: impl Fn(usize) -> usize) {
        let mut code = Text::default();
        for (index, comment) in comments.iter().enumerate() {
            let range = text.range_of(comment);
            let is_block = comment.starts_with("/*");
            let content = text.piece(
                comment[2..].strip_suffix("*/").filter(|_| is_block).unwrap_or(&comment[2..]),
            );
            let query = query_at(range.start);
            code.push(&content);
            code.push_glue("\n");
            let continues = comments.get(index + 1).is_some_and(|next| {
                let adjacent = text[range.end..text.range_of(next).start].trim().is_empty();
                adjacent && !is_block && content.matches('"').count().is_multiple_of(2)
            });
            if !continues {
                let code = std::mem::take(&mut code);
                if code.contains('"') {
                    self.commented.extend(
                        fragments(&code, &mut self.tree).into_iter().map(|expr| (query, expr)),
                    );
                }
            }
            let covers = if content.contains("connlint:") { covered(text, range) } else { 0..0 };
            self.comments.push(Comment {
                query,
                text: content,
                covers: text.origin(covers.start)..text.origin(covers.end),
            });
        }
    }
}

/// The code in a comment, and in the comments within that code.
fn fragments(code: &Text, tree: &mut Tree) -> Vec<ExprId> {
    let outer = tokenize(code);
    let inner =
        outer.comments.iter().map(|comment| tokenize(comment.trim_start_matches(['/', '*'])));
    let mut found: Vec<_> =
        inner.map(|lexed| Parser::new(code, &lexed.tokens, tree).fragment(None)).collect();
    found.push(Parser::new(code, &outer.tokens, tree).fragment(None));
    found
}

fn covered(text: &str, comment: Range<usize>) -> Range<usize> {
    // The bound keeps many comments on one endless line from taking quadratic time.
    const REACH: usize = 4096;
    let floor = text.floor_char_boundary(comment.start.saturating_sub(REACH));
    let start =
        floor + text[floor..comment.start].trim_end_matches(|c| !LINE_ENDS.contains(&c)).len();
    let line_end = |from: usize| {
        let ceiling = text.floor_char_boundary(from + REACH);
        text[from..ceiling].find(LINE_ENDS).map_or(ceiling, |end| from + end)
    };
    let alone = text[start..comment.start].trim().is_empty();
    start..line_end(if alone {
        text.len() - text[comment.end..].trim_start().len()
    } else {
        comment.end
    })
}

fn problem(parser: &mut Parser<'_>) -> Option<&'static str> {
    let (errors, too_deep) =
        (std::mem::take(&mut parser.errors), std::mem::take(&mut parser.too_deep));
    (errors > 0).then_some(if too_deep { TOO_DEEP } else { SYNTAX_ERROR })
}

/// Whether the tokens open with `section` or `shared`, after any attribute record.
fn is_section(tokens: &[Token<'_>]) -> bool {
    let mut depth = 0_i64;
    let outside = tokens.iter().position(|token| {
        depth += i64::from(token.text == "[");
        let outside = depth <= 0;
        depth -= i64::from(token.text == "]");
        outside
    });
    let starts = |at: usize| match tokens[at].text {
        "section" => tokens[at + 1..].iter().take(2).any(|token| token.text == ";"),
        "shared" => tokens.get(at + 2).is_some_and(|token| token.text == "="),
        _ => false,
    };
    outside.is_some_and(starts)
}

/// Whether the start of a file reads as M. `named` says that its extension is one of M's, which
/// MATLAB and Objective-C share, and lets a bare expression count.
pub fn is_m(head: &str, named: bool) -> bool {
    let opens = ["let", "section", "shared", "//", "/*", "(", "["];
    if !named && !opens.iter().any(|start| head.trim_start().starts_with(start)) {
        return false;
    }
    let tokens = tokenize(head).tokens;
    if is_section(&tokens) {
        return true;
    }
    let has = |text: &str| tokens.iter().any(|token| token.text == text);
    let calls_library = tokens.windows(2).any(|pair| {
        let capitalised = |part: &str| part.starts_with(|c: char| c.is_ascii_uppercase());
        let word = pair[0].text;
        pair[0].kind == Kind::Word
            && word.contains('.')
            && word.split('.').all(capitalised)
            && pair[1].text == "("
    });
    let first = tokens[0];
    let opens_let = first.text == "let" && tokens.get(2).is_some_and(|token| token.text == "=");
    if !named {
        let opens_function = first.text == "(" && has("=>") && has("let");
        return (opens_let || opens_function) && calls_library && !has(";") && !has(":");
    }
    let is_foreign = matches!(first.text, "%" | "@" | "function" | "classdef" | ":")
        || (first.kind == Kind::Word && first.text.starts_with('#') && !calls_library);
    opens_let
        || (!is_foreign
            && !has(";")
            && (calls_library
                || has("=>")
                || has("meta")
                || matches!(first.kind, Kind::Text | Kind::End)
                || first.text == "["))
}
