//! Splits formulas into queries, so that an error in one stays in that one.

use std::ops::Range;
use std::rc::Rc;

use connlint_model::{Formula, Outline, Step, known_name};
use connlint_source::{Slice, Text};

use super::comments::Comments;
use super::lexer::{Lexed, Token, tokenize};
use super::parser::Parser;
use super::recognise::is_section;
use super::result::Query;
use super::tree::{Binding, Expr, ExprId, Tree};

const SYNTAX_ERROR: &str = "has a syntax error";
const TOO_DEEP: &str = "is nested more than 256 deep";

/// The queries of all the formulas.
#[derive(Default)]
pub(super) struct Program {
    pub tree: Tree,
    pub queries: Vec<Query>,
    /// Each query's name and expression, in the same order.
    pub members: Vec<Binding>,
    pub comments: Comments,
}

struct Member {
    name: Option<Rc<Text>>,
    expr: ExprId,
    /// In the formula's text.
    range: Range<usize>,
    /// Where an editor starts to show it.
    code_start: usize,
    problem: Option<&'static str>,
}

impl Program {
    pub fn add(&mut self, formula: &Formula) {
        let text = &formula.text;
        let mut lexed = tokenize(text, 0..text.len());
        let mut members = if is_section(&lexed.tokens) {
            self.section(text, &mut lexed)
        } else {
            self.bare_formulas(text, &lexed)
        };
        // The comments need a query to stand in, up to the very end.
        match members.last_mut() {
            Some(last) => last.range.end = text.len(),
            None => {
                let expr = Parser::new(text, &lexed.tokens, &mut self.tree).add(Expr::Null);
                let range = 0..text.len();
                members.push(Member { name: None, expr, range, code_start: 0, problem: None });
            }
        }
        let first_query = self.queries.len();
        let member_at =
            |at| members.partition_point(|member| member.range.end <= at).min(members.len() - 1);
        self.comments.add(text, &lexed.comments, |at| first_query + member_at(at), &mut self.tree);
        for member in members {
            self.add_query(formula, member);
        }
    }

    fn add_query(&mut self, formula: &Formula, member: Member) {
        let outline = self.outline(&formula.text, &member);
        let code = formula.text.slice(member.range.clone());
        let span = code.span();
        let name =
            member.name.unwrap_or_else(|| Rc::new(Text::derived(&formula.name, span.at_start())));
        self.queries.push(Query {
            name: name.to_string(),
            span,
            outline,
            uses: Vec::new(),
            problem: member.problem,
            unparsed: (member.problem == Some(SYNTAX_ERROR)).then(|| code.to_text()),
        });
        self.members.push(Binding {
            name: Some(name),
            expr: Some(member.expr),
            range: member.range,
        });
    }

    /// In a broken query, what reads as a step's name may be the inside of a literal.
    fn outline(&self, text: &Text, member: &Member) -> Outline {
        let entries = if member.problem.is_none() { self.steps(member.expr) } else { &[] };
        let steps = entries.iter().filter_map(|entry| {
            let name = known_name(entry.name.as_ref()?.as_slice())?;
            Some(Step { name, span: text.slice(entry.range.clone()).span() })
        });
        let start = member.code_start.min(member.range.end);
        Outline::new(text.slice(start..member.range.end), steps.collect())
    }

    /// The entries of the query's outermost `let`, which may be the body of a function.
    fn steps(&self, mut expr: ExprId) -> &[Binding] {
        loop {
            expr = match &self.tree[expr] {
                Expr::Let(bindings, _) => return &bindings.entries,
                Expr::Function { body: inner, .. } | Expr::Meta(inner, _) => *inner,
                Expr::Either { results, .. } if results.len() == 1 => results[0],
                _ => return &[],
            };
        }
    }

    /// An unbalanced quote turns the rest of a section inside out. So from the first broken
    /// member on, each line that starts with `shared` is read afresh, comments included.
    fn section<'a>(&mut self, text: &'a Text, lexed: &mut Lexed<'a>) -> Vec<Member> {
        let mut members = self.members(text, lexed);
        let Some(broken) = members.iter().position(|member| member.problem.is_some()) else {
            return members;
        };
        let mut start = members[broken].range.start;
        members.truncate(broken);
        lexed.comments.retain(|comment| comment.range().start < start);
        let later_lines = text.as_slice().skip(start).split(['\r', '\n']).skip(1);
        let restarts = later_lines.filter(|line| line.trim_start().starts_with("shared "));
        for end in restarts.map(|line| line.range().start).chain([text.len()]) {
            let piece = tokenize(text, start..end);
            members.extend(self.members(text, &piece));
            lexed.comments.extend(piece.comments);
            start = end;
        }
        members
    }

    fn members(&mut self, text: &Text, lexed: &Lexed<'_>) -> Vec<Member> {
        let mut parser = Parser::new(text, &lexed.tokens, &mut self.tree);
        let mut members = Vec::new();
        while !parser.at_end() {
            members.extend(section_member(&mut parser));
        }
        if let Some(last) = members.last_mut().filter(|_| lexed.is_unterminated) {
            last.problem.get_or_insert(SYNTAX_ERROR);
        }
        members
    }

    /// One formula, or several as Excel copies them: each under a comment with its name.
    fn bare_formulas(&mut self, text: &Text, lexed: &Lexed<'_>) -> Vec<Member> {
        let mut parser = Parser::new(text, &lexed.tokens, &mut self.tree);
        let mut members = Vec::new();
        while !parser.at_end() {
            let first = parser.peek(0);
            // The formula bar shows an `=` in front.
            parser.eat("=");
            let mut expr = parser.expression();
            parser.eat(";");
            let next_is_query = !parser.has_error && heading(text, lexed, parser.peek(0)).is_some();
            if !parser.at_end() && !next_is_query {
                parser.has_error = true;
                let rest = parser.salvage(None);
                expr = parser.add(Expr::Either { conditions: vec![rest], results: vec![expr] });
            }
            parser.has_error |= lexed.is_unterminated && parser.at_end();
            let is_one_of_several = !members.is_empty() || !parser.at_end();
            let name = heading(text, lexed, first).filter(|_| is_one_of_several);
            members.push(Member {
                name: name.map(|name| Rc::new(name.to_text())),
                expr,
                range: first.range().start..parser.peek(0).range().start,
                code_start: if is_one_of_several { first.range().start } else { 0 },
                problem: take_problem(&mut parser),
            });
        }
        members
    }
}

/// `[attributes] shared name = value;`. The `section` line is read too, and gives no member.
fn section_member(parser: &mut Parser<'_>) -> Option<Member> {
    let start = parser.peek(0).range().start;
    let mut extras = Vec::new();
    if parser.sees("[") {
        extras.push(parser.expression());
    }
    if parser.eat("section") {
        if !parser.sees(";") {
            parser.next();
        }
        parser.expect(";");
        return None;
    }
    if parser.at_end() && !parser.has_error {
        return None;
    }
    parser.eat("shared");
    let equals_sign = parser.peek(1);
    let name = parser.binding_name();
    parser.has_error |= name.is_none();
    let code_start = if name.is_some() { equals_sign.range().end } else { start };
    let value = parser.expression();
    if !parser.sees(";") && !parser.at_end() {
        parser.has_error = true;
        extras.push(parser.salvage(Some(";")));
    }
    let end = parser.peek(0).range().end;
    parser.expect(";");
    let expr = parser.add(Expr::Either { conditions: extras, results: vec![value] });
    Some(Member { name, expr, range: start..end, code_start, problem: take_problem(parser) })
}

/// The line comment on the line right above `token`.
fn heading<'a>(text: &'a Text, lexed: &Lexed<'_>, token: Token<'_>) -> Option<Slice<'a>> {
    let start = token.range().start;
    let earlier = lexed.comments.partition_point(|comment| comment.range().start < start);
    let comment = lexed.comments[..earlier].last()?.range();
    let is_right_above = matches!(&text[comment.end..start], "\n" | "\r" | "\r\n");
    Some(text.slice(comment).strip_prefix("//")?.trim()).filter(|_| is_right_above)
}

/// What went wrong since the last query.
fn take_problem(parser: &mut Parser<'_>) -> Option<&'static str> {
    let has_error = std::mem::take(&mut parser.has_error);
    let is_too_deep = std::mem::take(&mut parser.is_too_deep);
    has_error.then_some(if is_too_deep { TOO_DEEP } else { SYNTAX_ERROR })
}
