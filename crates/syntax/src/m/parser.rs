//! M's expression grammar (Power Query M language specification, "Consolidated grammar"). The
//! parser never gives up: it notes an error and reads on, so the literals of a broken query are
//! still in the tree.

use std::rc::Rc;

use connlint_source::Text;

use super::lexer::{Kind, Token, unquote};
use super::tree::{Binding, Bindings, Expr, ExprId, Tree};

const DEEPEST: usize = 256;
/// The most tokens in a field's name, which may have spaces without being quoted.
const LONGEST_FIELD_NAME: usize = 64;
const CLOSERS: &[&str] = &[")", "]", "}", ";", "in"];
/// Keywords that only continue an expression.
pub(super) const NOT_OPERANDS: &[&str] =
    &["in", "then", "else", "otherwise", "and", "or", "as", "is", "meta"];
const COMPARISONS: &[&str] = &["=", "<>", "<", ">", "<=", ">=", "and", "or"];
/// The records that these functions receive are rows, so that their fields are columns.
const ROW_FUNCTIONS: [&str; 4] = ["Table.", "List.", "Record.", "#"];
/// What `each` calls its parameter, and what `[field]` alone selects from.
const IMPLICIT_PARAMETER: &str = "_";

/// Reads the name of an entry, if its list has names.
type NameReader<'a> = fn(&mut Parser<'a>) -> Option<Rc<Text>>;

pub(super) struct Parser<'a> {
    source: &'a Text,
    tokens: &'a [Token<'a>],
    tree: &'a mut Tree,
    at: usize,
    depth: usize,
    pub has_error: bool,
    pub is_too_deep: bool,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Text, tokens: &'a [Token<'a>], tree: &'a mut Tree) -> Self {
        Self { source, tokens, tree, at: 0, depth: 0, has_error: false, is_too_deep: false }
    }

    pub fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    pub fn at_end(&self) -> bool {
        self.peek(0).kind == Kind::End
    }

    pub fn sees(&self, text: &str) -> bool {
        self.peek(0).text == text
    }

    pub fn sees_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.peek(0).text)
    }

    pub fn next(&mut self) -> Token<'a> {
        let token = self.peek(0);
        if !self.at_end() {
            self.at += 1;
        }
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.eat_any(&[text])
    }

    fn eat_any(&mut self, texts: &[&str]) -> bool {
        let found = self.sees_any(texts);
        if found {
            self.next();
        }
        found
    }

    pub fn expect(&mut self, text: &str) {
        self.has_error |= !self.eat(text);
    }

    pub fn add(&mut self, expr: Expr) -> ExprId {
        self.tree.push(expr);
        self.tree.len() - 1
    }

    fn identifier(&self, token: Token<'_>) -> Text {
        let written = self.source.slice(token.range());
        if token.kind == Kind::Quoted { unquote(written) } else { written.to_text() }
    }

    fn next_identifier(&mut self) -> Text {
        let token = self.next();
        self.identifier(token)
    }

    pub fn literal(&self, token: Token<'_>) -> Expr {
        Expr::Text(Rc::new(unquote(self.source.slice(token.range()))))
    }

    /// The name that `token` brings into being without spelling it.
    fn implicit_parameter(&self, token: Token<'_>) -> Text {
        Text::derived(IMPLICIT_PARAMETER, self.source.slice(token.range()).span())
    }

    /// Reads `name =`, if that is what follows.
    pub fn binding_name(&mut self) -> Option<Rc<Text>> {
        if !self.peek(0).is_name() || self.peek(1).text != "=" {
            return None;
        }
        let name = self.next_identifier();
        self.next();
        Some(Rc::new(name))
    }

    /// How many tokens the field's name has that starts so far ahead. It may hold spaces and
    /// keywords.
    fn name_length(&self, start: usize) -> usize {
        let in_name =
            |token: Token<'_>| token.is_name() || token.kind == Kind::Number || token.text == ".";
        (0..LONGEST_FIELD_NAME).take_while(|&ahead| in_name(self.peek(start + ahead))).count()
    }

    /// The field's name that starts so far ahead.
    pub fn name_ahead(&self, start: usize) -> Option<Text> {
        let first = self.peek(start);
        let last = self.peek(start + self.name_length(start).checked_sub(1)?);
        let whole = first.range().start..last.range().end;
        Some(if whole == first.range() {
            self.identifier(first)
        } else {
            self.source.slice(whole).to_text()
        })
    }

    /// How many tokens a field's name has, if one stands here and `end` follows it.
    fn field_name_length(&self, end: &str) -> Option<usize> {
        let length = self.name_length(0);
        (length > 0 && self.peek(length).text == end).then_some(length)
    }

    /// Reads a field's name and `end`, if that is what follows.
    fn field_name(&mut self, end: &str) -> Option<Text> {
        let length = self.field_name_length(end)?;
        let name = self.name_ahead(0);
        self.at += length + 1;
        name
    }

    /// Whether something ends here that lies around the list which `closer` ends. A field may be
    /// called `in stock`.
    fn sees_outer_closer(&self, closer: &str) -> bool {
        self.sees_any(CLOSERS) && !(closer == "]" && self.field_name_length("=").is_some())
    }

    /// Reads entries separated by commas, through `closer`.
    fn entries(&mut self, closer: &str, name: NameReader<'a>) -> Vec<Binding> {
        let mut entries = Vec::new();
        let mut is_separated = true;
        while !self.eat(closer) {
            if self.at_end() || self.sees_outer_closer(closer) {
                self.has_error = true;
                break;
            }
            self.has_error |= !is_separated;
            entries.extend(self.entry(name));
            is_separated = self.eat_any(&[",", ".."]);
        }
        entries
    }

    /// Like [`entries`](Self::entries), where each must have a name.
    fn named_entries(&mut self, closer: &str, name: NameReader<'a>) -> Bindings {
        let entries = self.entries(closer, name);
        self.has_error |= entries.iter().any(|entry| entry.name.is_none());
        Bindings::new(entries)
    }

    /// Always moves on by at least one token.
    fn entry(&mut self, read_name: NameReader<'a>) -> Option<Binding> {
        let start = self.at;
        let name = read_name(self);
        let expr = Some(self.expression());
        if self.at == start {
            self.tree.pop();
            self.next();
            return None;
        }
        let range = self.tokens[start].range().start..self.tokens[self.at - 1].range().end;
        Some(Binding { name, expr, range })
    }

    fn items(&mut self, closer: &str) -> Vec<ExprId> {
        self.entries(closer, |_| None).into_iter().filter_map(|entry| entry.expr).collect()
    }

    /// Whatever steps and expressions can be made out, up to the end or to `stop`. For comments,
    /// and for what is left of a broken query.
    pub fn salvage(&mut self, stop: Option<&str>) -> ExprId {
        let mut entries = Vec::new();
        while !self.at_end() && stop != Some(self.peek(0).text) {
            entries.extend(self.entry(Self::binding_name));
        }
        let nothing = self.add(Expr::Other(Vec::new()));
        self.add(Expr::Let(Bindings::new(entries), nothing))
    }

    pub fn expression(&mut self) -> ExprId {
        if self.depth == DEEPEST {
            return self.literals_only();
        }
        self.depth += 1;
        let mut results = vec![self.comparison()];
        while self.eat("??") {
            results.push(self.comparison());
        }
        self.depth -= 1;
        self.one_or_joined(results, |results| Expr::Either { conditions: Vec::new(), results })
    }

    /// Gives up on the structure of the rest of this query, and keeps its literals.
    fn literals_only(&mut self) -> ExprId {
        self.is_too_deep = true;
        self.has_error = true;
        let mut literals = Vec::new();
        while !self.at_end() && !self.sees(";") {
            let token = self.next();
            if token.kind == Kind::Text {
                literals.push(self.add(self.literal(token)));
            }
        }
        self.add(Expr::Other(literals))
    }

    fn one_or_joined(
        &mut self,
        operands: Vec<ExprId>,
        join: impl FnOnce(Vec<ExprId>) -> Expr,
    ) -> ExprId {
        if let [only] = operands[..] { only } else { self.add(join(operands)) }
    }

    /// The logical and relational operators. None of them yields text, so one level serves.
    fn comparison(&mut self) -> ExprId {
        let mut operands = vec![self.arithmetic()];
        let mut tests_type = false;
        let mut only_equates = true;
        loop {
            if self.sees_any(COMPARISONS) {
                let expected = if operands.len().is_multiple_of(2) { "and" } else { "=" };
                only_equates &= self.next().text == expected;
                operands.push(self.arithmetic());
            } else if self.sees_any(&["as", "is"]) {
                tests_type |= self.next().text == "is";
                self.primitive_type();
            } else if let (pairs, []) = operands.as_chunks()
                && only_equates
                && !tests_type
            {
                return self.add(Expr::AllEqual(pairs.to_vec()));
            } else if tests_type || operands.len() > 1 {
                // A literal that is only compared with is not a credential in use.
                operands.retain(|&operand| !matches!(self.tree[operand], Expr::Text(_)));
                return self.add(Expr::Other(operands));
            } else {
                return operands[0];
            }
        }
    }

    fn arithmetic(&mut self) -> ExprId {
        let mut operands = vec![self.annotated()];
        let mut only_combines = true;
        while self.sees_any(&["&", "+", "-", "*", "/"]) {
            only_combines &= self.next().text == "&";
            operands.push(self.annotated());
        }
        self.one_or_joined(operands, if only_combines { Expr::Combine } else { Expr::Other })
    }

    fn annotated(&mut self) -> ExprId {
        let mut value = self.unary();
        while self.eat("meta") {
            let record = self.unary();
            self.mark_as_data(&[record]);
            value = self.add(Expr::Meta(value, record));
        }
        value
    }

    fn unary(&mut self) -> ExprId {
        let mut has_operator = false;
        while self.eat_any(&["+", "-", "not"]) {
            has_operator = true;
        }
        let operand = self.postfix();
        if has_operator { self.add(Expr::Other(vec![operand])) } else { operand }
    }

    fn postfix(&mut self) -> ExprId {
        let mut target = self.primary();
        loop {
            let expr = if self.function_arrow().is_none() && self.eat("(") {
                self.call(target)
            } else if self.eat("{") {
                let selectors = self.rows();
                Expr::Item(target, self.one_or_joined(selectors, Expr::Other))
            } else if !self.eat("[") {
                return target;
            } else if let Some(selection) = self.selection(target) {
                selection
            } else {
                self.has_error = true;
                Expr::Other(vec![target, self.record()])
            };
            self.eat("?");
            target = self.add(expr);
        }
    }

    /// After `(`.
    fn call(&mut self, callee: ExprId) -> Expr {
        let arguments = self.items(")");
        if let Expr::Name { name, .. } = &self.tree[callee]
            && ROW_FUNCTIONS.iter().any(|prefix| name.starts_with(prefix))
        {
            self.mark_as_data(&arguments);
        }
        Expr::Call(callee, arguments)
    }

    /// After `{`.
    fn rows(&mut self) -> Vec<ExprId> {
        let items = self.items("}");
        self.mark_as_data(&items);
        items
    }

    fn mark_as_data(&mut self, exprs: &[ExprId]) {
        for &expr in exprs {
            if let Expr::Record { is_data, .. } = &mut self.tree[expr] {
                *is_data = true;
            }
        }
    }

    /// After `[`: a field's name or a projection.
    fn selection(&mut self, target: ExprId) -> Option<Expr> {
        if !self.sees("[") {
            return self.field_name("]").map(|name| Expr::Field(target, name));
        }
        while self.eat("[") && self.field_name("]").is_some() {
            self.eat("?");
            self.eat(",");
        }
        self.expect("]");
        Some(Expr::Other(vec![target]))
    }

    /// After `[`.
    fn record(&mut self) -> ExprId {
        let fields = self.named_entries("]", |parser| parser.field_name("=").map(Rc::new));
        self.add(Expr::Record { fields, is_data: false })
    }

    fn primary(&mut self) -> ExprId {
        if let Some(arrow) = self.function_arrow() {
            return self.function(arrow);
        }
        let start = self.at;
        let token = self.next();
        let expr = match (token.kind, token.text) {
            (Kind::Text, _) => self.literal(token),
            (Kind::Number, _) | (_, "true" | "false") => {
                // Other characters cannot take a number's place without quotes around them.
                let span = self.source.slice(token.range()).span();
                Expr::Scalar(Rc::new(Text::derived(token.text, span)))
            }
            (_, "null") => Expr::Null,
            (_, "...") => Expr::Other(Vec::new()),
            (_, "(") => return self.parenthesised(),
            (_, "[") => return self.record_or_selection(token),
            (_, "{") => Expr::List(self.rows()),
            (_, "let") => {
                Expr::Let(self.named_entries("in", Self::binding_name), self.expression())
            }
            (_, "each") => {
                let parameter = Binding::parameter(self.implicit_parameter(token));
                self.function_body(vec![parameter])
            }
            (_, "if") => self.conditional(),
            (_, "try") => self.attempt(),
            (_, "error") => Expr::Other(vec![self.expression()]),
            (_, "type") => self.type_expression(),
            (_, "@") => Expr::Name { name: self.next_identifier(), inclusive: true },
            (_, text) if token.is_name() && !NOT_OPERANDS.contains(&text) => self.reference(token),
            _ => {
                self.has_error = true;
                self.at = start;
                Expr::Other(Vec::new())
            }
        };
        self.add(expr)
    }

    /// After a name, which may be that of a section.
    fn reference(&mut self, name: Token<'_>) -> Expr {
        if self.eat("!") {
            Expr::Member(self.next_identifier())
        } else {
            Expr::Name { name: self.identifier(name), inclusive: false }
        }
    }

    /// After `(`.
    fn parenthesised(&mut self) -> ExprId {
        let inner = self.items(")");
        self.has_error |= inner.len() != 1;
        self.one_or_joined(inner, Expr::Other)
    }

    /// After a `[` that nothing stands before.
    fn record_or_selection(&mut self, bracket: Token<'_>) -> ExprId {
        let row = self.add(Expr::Name { name: self.implicit_parameter(bracket), inclusive: false });
        let Some(selection) = self.selection(row) else { return self.record() };
        self.eat("?");
        self.add(selection)
    }

    /// After `if`. A chain of `else if` is read in a loop, as generated code has hundreds.
    fn conditional(&mut self) -> Expr {
        let mut conditions = Vec::new();
        let mut results = Vec::new();
        loop {
            conditions.push(self.expression());
            self.expect("then");
            results.push(self.expression());
            self.expect("else");
            if !self.eat("if") {
                results.push(self.expression());
                return Expr::Either { conditions, results };
            }
        }
    }

    /// After `try`.
    fn attempt(&mut self) -> Expr {
        let tried = self.expression();
        if self.eat("otherwise") {
            Expr::Either { conditions: Vec::new(), results: vec![tried, self.expression()] }
        } else if self.eat("catch") {
            Expr::Either { conditions: vec![self.expression()], results: vec![tried] }
        } else {
            Expr::Other(vec![tried])
        }
    }

    /// If a function starts here, how far ahead its `=>` is.
    fn function_arrow(&self) -> Option<usize> {
        if !self.sees("(") {
            return None;
        }
        let mut ahead = 1;
        while self.peek(ahead).is_name() || self.peek(ahead).text == "," {
            ahead += 1;
        }
        if self.peek(ahead).text != ")" {
            return None;
        }
        ahead += 1;
        if self.peek(ahead).text == "as" {
            let is_nullable = self.peek(ahead + 1).text == "nullable";
            ahead += ["as", "type"].len() + usize::from(is_nullable);
        }
        (self.peek(ahead).text == "=>").then_some(ahead)
    }

    fn function(&mut self, arrow: usize) -> ExprId {
        let mut parameters = Vec::new();
        for ahead in 1..arrow {
            let token = self.peek(ahead);
            let opens_parameter = matches!(self.peek(ahead - 1).text, "(" | "," | "optional");
            if opens_parameter && !matches!(token.text, "optional" | ")") {
                parameters.push(Binding::parameter(self.identifier(token)));
            }
        }
        self.at += arrow + 1;
        let function = self.function_body(parameters);
        self.add(function)
    }

    fn function_body(&mut self, parameters: Vec<Binding>) -> Expr {
        let first = self.tree.len();
        Expr::Function { parameters: Bindings::new(parameters), body: self.expression(), first }
    }
}
