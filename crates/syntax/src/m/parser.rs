//! M's expression grammar. The parser never gives up: it counts an error and reads on, so the
//! literals of a broken query are still in the tree.

use std::rc::Rc;

use super::lexer::{Kind, Token, unquote};
use super::tree::{Bindings, Expr, ExprId, Tree};
use crate::Text;

const DEEPEST: usize = 256;
const CLOSERS: [&str; 5] = [")", "]", "}", ";", "in"];
const NOT_OPERANDS: [&str; 9] =
    ["in", "then", "else", "otherwise", "and", "or", "as", "is", "meta"];

type Entry = (Option<Rc<Text>>, Option<ExprId>);

pub(super) struct Parser<'a> {
    source: &'a Text,
    tokens: &'a [Token<'a>],
    tree: &'a mut Tree,
    pub at: usize,
    pub errors: usize,
    pub too_deep: bool,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Text, tokens: &'a [Token<'a>], tree: &'a mut Tree) -> Self {
        Self { source, tokens, tree, at: 0, errors: 0, too_deep: false, depth: 0 }
    }

    pub fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    pub fn at_end(&self) -> bool {
        self.peek(0).kind == Kind::End
    }

    pub fn next(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.at += usize::from(!self.at_end());
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.eat_any(&[text])
    }

    fn eat_any(&mut self, texts: &[&str]) -> bool {
        let found = texts.contains(&self.peek(0).text);
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) {
        self.errors += usize::from(!self.eat(text));
    }

    pub fn add(&mut self, expr: Expr) -> ExprId {
        self.tree.push(expr);
        self.tree.len() - 1
    }

    fn identifier(&self, token: Token<'_>) -> Text {
        if token.kind == Kind::Quoted {
            unquote(self.source, token.text)
        } else {
            self.source.piece(token.text)
        }
    }

    /// Reads `name =`, if that is what follows.
    pub fn binding_name(&mut self) -> Option<Rc<Text>> {
        let token = self.peek(0);
        (matches!(token.kind, Kind::Word | Kind::Quoted) && self.peek(1).text == "=").then(|| {
            self.at += 2;
            Rc::new(self.identifier(token))
        })
    }

    /// Reads a field's name, which may hold spaces and keywords, if `end` follows it.
    fn field_name(&mut self, end: &str) -> Option<Text> {
        let in_name = |token: Token<'_>| {
            matches!(token.kind, Kind::Word | Kind::Quoted | Kind::Number) || token.text == "."
        };
        let length = (0..64).take_while(|&ahead| in_name(self.peek(ahead))).count();
        if length == 0 || self.peek(length).text != end {
            return None;
        }
        let (first, last) = (self.peek(0), self.peek(length - 1));
        self.at += length + 1;
        let range = self.source.range_of(first.text).start..self.source.range_of(last.text).end;
        Some(if length == 1 { self.identifier(first) } else { self.source.slice(range) })
    }

    /// Reads entries separated by commas, through `closer`.
    fn entries(&mut self, closer: &str, name: fn(&mut Self) -> Option<Rc<Text>>) -> Vec<Entry> {
        let mut entries = Vec::new();
        let mut separated = true;
        while !self.eat(closer) {
            if self.at_end() || CLOSERS.contains(&self.peek(0).text) {
                self.errors += 1;
                break;
            }
            self.errors += usize::from(!separated);
            entries.extend(self.entry(name));
            separated = self.eat_any(&[",", ".."]);
        }
        entries
    }

    /// Always moves on by at least one token.
    fn entry(&mut self, name: fn(&mut Self) -> Option<Rc<Text>>) -> Option<Entry> {
        let start = self.at;
        let entry = (name(self), Some(self.expression()));
        if self.at == start {
            self.tree.pop();
            self.next();
            return None;
        }
        Some(entry)
    }

    fn items(&mut self, closer: &str) -> Vec<ExprId> {
        self.entries(closer, |_| None).into_iter().filter_map(|(_, expr)| expr).collect()
    }

    /// Whatever steps and expressions can be made out, up to the end or to `stop`. For comments,
    /// and for what is left of a broken query.
    pub fn fragment(&mut self, stop: Option<&str>) -> ExprId {
        let mut entries = Vec::new();
        while !self.at_end() && stop != Some(self.peek(0).text) {
            entries.extend(self.entry(Self::binding_name));
        }
        let nothing = self.add(Expr::Other(Vec::new()));
        self.add(Expr::Let(Bindings::new(entries), nothing))
    }

    pub fn expression(&mut self) -> ExprId {
        if self.depth == DEEPEST {
            self.too_deep = true;
            return self.literals_only();
        }
        self.depth += 1;
        let mut results = vec![self.comparison()];
        while self.eat("??") {
            results.push(self.comparison());
        }
        self.depth -= 1;
        self.several(results, |results| Expr::Either { conditions: Vec::new(), results })
    }

    /// Gives up on the structure of the rest of this query, and keeps its literals.
    fn literals_only(&mut self) -> ExprId {
        let mut literals = Vec::new();
        while !self.at_end() && self.peek(0).text != ";" {
            let token = self.next();
            if token.kind == Kind::Text {
                literals.push(self.add(Expr::Text(Rc::new(unquote(self.source, token.text)))));
            }
        }
        self.errors += 1;
        self.add(Expr::Other(literals))
    }

    fn several(&mut self, operands: Vec<ExprId>, join: impl FnOnce(Vec<ExprId>) -> Expr) -> ExprId {
        if let [only] = operands[..] { only } else { self.add(join(operands)) }
    }

    /// The logical and relational operators. None of them yields text, so one level serves.
    fn comparison(&mut self) -> ExprId {
        let mut operands = vec![self.arithmetic()];
        let mut tested = false;
        loop {
            if self.eat_any(&["=", "<>", "<", ">", "<=", ">=", "and", "or"]) {
                operands.push(self.arithmetic());
            } else if matches!(self.peek(0).text, "as" | "is") {
                tested |= self.next().text == "is";
                self.primitive_type();
            } else if tested || operands.len() > 1 {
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
        while matches!(self.peek(0).text, "&" | "+" | "-" | "*" | "/") {
            only_combines &= self.next().text == "&";
            operands.push(self.annotated());
        }
        self.several(operands, if only_combines { Expr::Combine } else { Expr::Other })
    }

    fn annotated(&mut self) -> ExprId {
        let mut value = self.unary();
        while self.eat("meta") {
            let record = self.unary();
            self.mark_as_data(record);
            value = self.add(Expr::Meta(value, record));
        }
        value
    }

    fn unary(&mut self) -> ExprId {
        let start = self.at;
        while self.eat_any(&["+", "-", "not"]) {}
        let signed = self.at > start;
        let operand = self.postfix();
        if signed { self.add(Expr::Other(vec![operand])) } else { operand }
    }

    fn postfix(&mut self) -> ExprId {
        let mut target = self.primary();
        loop {
            let expr = if self.peek(0).text == "(" && self.parameters_end().is_none() {
                self.at += 1;
                let arguments = self.items(")");
                let takes_rows = |name: &Text| {
                    ["Table.", "List.", "Record.", "#"].iter().any(|p| name.starts_with(p))
                };
                if matches!(&self.tree[target], Expr::Name { name, .. } if takes_rows(name)) {
                    arguments.iter().for_each(|&argument| self.mark_as_data(argument));
                }
                Expr::Call(target, arguments)
            } else if self.eat("{") {
                let selectors = self.rows();
                Expr::Item(target, self.several(selectors, Expr::Other))
            } else if self.eat("[") {
                self.selection(target).unwrap_or_else(|| {
                    self.errors += 1;
                    Expr::Other(vec![target, self.record()])
                })
            } else {
                return target;
            };
            self.eat("?");
            target = self.add(expr);
        }
    }

    fn rows(&mut self) -> Vec<ExprId> {
        let items = self.items("}");
        items.iter().for_each(|&item| self.mark_as_data(item));
        items
    }

    fn mark_as_data(&mut self, expr: ExprId) {
        if let Expr::Record { data, .. } = &mut self.tree[expr] {
            *data = true;
        }
    }

    /// After `[`: a field's name or a projection.
    fn selection(&mut self, target: ExprId) -> Option<Expr> {
        if self.peek(0).text != "[" {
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
        let entries = self.entries("]", |parser| parser.field_name("=").map(Rc::new));
        self.errors += usize::from(entries.iter().any(|(name, _)| name.is_none()));
        self.add(Expr::Record { fields: Bindings::new(entries), data: false })
    }

    fn primary(&mut self) -> ExprId {
        if let Some(end) = self.parameters_end() {
            return self.function(end);
        }
        let start = self.at;
        let token = self.next();
        let expr = match (token.kind, token.text) {
            (Kind::Text, written) => Expr::Text(Rc::new(unquote(self.source, written))),
            (Kind::Number, _) | (_, "true" | "false") => {
                Expr::Scalar(Rc::new(self.source.piece(token.text)))
            }
            (_, "null") => Expr::Null,
            (_, "...") => Expr::Other(Vec::new()),
            (_, "(") => {
                let inner = self.items(")");
                self.errors += usize::from(inner.len() != 1);
                return self.several(inner, Expr::Other);
            }
            (_, "{") => Expr::List(self.rows()),
            (_, "[") => {
                let row = self.add(Expr::Name { name: Text::new("_", 0), inclusive: false });
                let Some(selection) = self.selection(row) else { return self.record() };
                self.eat("?");
                selection
            }
            (_, "let") => {
                let steps = self.entries("in", Self::binding_name);
                self.errors += usize::from(steps.iter().any(|(name, _)| name.is_none()));
                Expr::Let(Bindings::new(steps), self.expression())
            }
            (_, "each") => {
                let row = (Some(Rc::new(Text::new("_", 0))), None);
                Expr::Function(Bindings::new(vec![row]), self.expression())
            }
            (_, "if") => self.conditional(),
            (_, "try") => self.attempt(),
            (_, "error") => Expr::Other(vec![self.expression()]),
            (_, "type") => self.type_expression(),
            (_, "@") => {
                let name = self.next();
                Expr::Name { name: self.identifier(name), inclusive: true }
            }
            (Kind::Word | Kind::Quoted, text) if !NOT_OPERANDS.contains(&text) => {
                if self.eat("!") {
                    let name = self.next();
                    Expr::Member(self.identifier(name))
                } else {
                    Expr::Name { name: self.identifier(token), inclusive: false }
                }
            }
            _ => {
                self.errors += 1;
                self.at = start;
                Expr::Other(Vec::new())
            }
        };
        self.add(expr)
    }

    /// After `if`. A chain of `else if` is read in a loop, as generated code has hundreds.
    fn conditional(&mut self) -> Expr {
        let (mut conditions, mut results) = (Vec::new(), Vec::new());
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
    fn parameters_end(&self) -> Option<usize> {
        if self.peek(0).text != "(" {
            return None;
        }
        let in_list =
            |token: Token<'_>| matches!(token.kind, Kind::Word | Kind::Quoted) || token.text == ",";
        let close = (1..)
            .find(|&ahead| !in_list(self.peek(ahead)))
            .filter(|&ahead| self.peek(ahead).text == ")")?;
        let mut arrow = close + 1;
        if self.peek(arrow).text == "as" {
            arrow += if self.peek(arrow + 1).text == "nullable" { 3 } else { 2 };
        }
        (self.peek(arrow).text == "=>").then_some(arrow)
    }

    fn function(&mut self, arrow: usize) -> ExprId {
        let mut parameters = Vec::new();
        for ahead in 1..arrow {
            let (before, token) = (self.peek(ahead - 1), self.peek(ahead));
            if matches!(before.text, "(" | "," | "optional")
                && !matches!(token.text, "optional" | ")")
            {
                parameters.push((Some(Rc::new(self.identifier(token))), None));
            }
        }
        self.at += arrow + 1;
        let body = self.expression();
        self.add(Expr::Function(Bindings::new(parameters), body))
    }

    fn primitive_type(&mut self) {
        self.eat("nullable");
        let named = self.peek(0).kind == Kind::Word;
        self.at += usize::from(named);
        self.errors += usize::from(!named);
    }

    /// After `type`. A type holds no value that matters, so its brackets are only balanced.
    fn type_expression(&mut self) -> Expr {
        self.eat("nullable");
        let first = self.peek(0);
        if matches!(first.kind, Kind::Word | Kind::Quoted) {
            self.at += 1;
            let next = self.peek(0);
            let names_row_type = matches!(next.kind, Kind::Word | Kind::Quoted)
                && !NOT_OPERANDS.contains(&next.text);
            self.at += usize::from(first.text == "table" && names_row_type);
            if !matches!(first.text, "table" | "function") {
                return Expr::Other(Vec::new());
            }
        }
        let mut depth = 0_usize;
        while depth > 0 || matches!(self.peek(0).text, "(" | "[" | "{") {
            match self.peek(0).text {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                ";" | "" => break,
                _ => {}
            }
            self.at += 1;
        }
        self.errors += depth.min(1);
        Expr::Other(Vec::new())
    }
}
