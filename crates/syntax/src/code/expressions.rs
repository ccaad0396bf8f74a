//! Operands, the operators that join them, and calls.

use std::rc::Rc;

use connlint_source::{Slice, Text};

use super::lexer::{Kind, Token};
use super::parser::Parser;
use super::result::{Node, Value};
use super::strings::Piece;

/// Deeper brackets are read as if they were not there.
const DEEPEST: usize = 48;
const OPENERS: &[&str] = &["(", "[", "{"];
const CLOSERS: &[&str] = &[")", "]", "}"];
/// A string on either side of one of these is only compared with, and is no credential in use.
const COMPARISONS: &[&str] = &["=", "==", "!=", "<>"];

/// An expression, and what it would be called if something were assigned to it.
#[derive(Default)]
pub(super) struct Operand<'a> {
    pub node: Node,
    /// The whole of a plain name, such as `cn.Password`.
    pub variable: Option<Slice<'a>>,
    label: Option<Label<'a>>,
}

/// What an operand is called, as it stands in the code. It is only copied once a node takes it.
enum Label<'a> {
    /// The last one of a name.
    Word(Slice<'a>),
    /// Such as the key in `headers["key"]`.
    String(Rc<Value>),
}

impl Operand<'_> {
    fn label(&self) -> Option<Slice<'_>> {
        self.label.as_ref().map(|label| match label {
            Label::Word(word) => *word,
            Label::String(value) => value.text.as_slice(),
        })
    }

    /// What a node goes by that is given to it, or that calls it.
    pub fn name(&self) -> Option<Box<Text>> {
        self.label().map(|label| Box::new(label.to_text()))
    }
}

impl<'a> Parser<'a, '_, '_> {
    /// The node, unless a comparison follows it.
    pub fn compared(&mut self, node: Node) -> Node {
        if !self.sees(COMPARISONS) {
            return node;
        }
        let mut operands = vec![node];
        while self.eat(COMPARISONS) {
            operands.push(self.expression().node);
        }
        let calls = operands.into_iter().map(|operand| Node { value: None, ..operand });
        Node { children: calls.filter(Node::has_text).collect(), ..Node::default() }
    }

    /// The items up to a closing bracket or, without brackets, to the end of the statement. One of
    /// which nothing is known still has its place.
    pub fn items(&mut self, is_bracketed: bool) -> Vec<Node> {
        let mut items = Vec::new();
        let mut has_item = false;
        while !self.at_end_of_items(is_bracketed) {
            if self.eat(&[","]) {
                items.extend((!has_item).then(Node::default));
                has_item = false;
                while is_bracketed && self.eat(&["\n"]) {}
            } else if !self.eat(&["\n"]) {
                let item = self.item(self.grammar.labels);
                if !has_item || item.has_text() {
                    items.push(item);
                }
                has_item = true;
            }
        }
        if items.iter().any(Node::has_text) { items } else { Vec::new() }
    }

    fn at_end_of_items(&self, is_bracketed: bool) -> bool {
        if !is_bracketed {
            return self.at_end_of_statement()
                || self.next.is_some_and(|token| token.is_word_among(&["Else"]));
        }
        // Visual Basic goes on in the next line only after an operator or a comma.
        self.next.is_none() || self.sees(CLOSERS) || (self.grammar.is_basic && self.sees(&["\n"]))
    }

    pub fn item(&mut self, labels: &[&str]) -> Node {
        let first = self.expression();
        if !self.eat(labels) {
            return self.compared(first.node);
        }
        let node = self.expression().node;
        Node { name: first.name(), ..self.compared(node) }
    }

    /// Operands that are joined by an operator or, if both are strings, by nothing.
    pub fn expression(&mut self) -> Operand<'a> {
        let first = self.operand();
        let mut operands = Vec::new();
        let mut follows_string = first.node.value.is_some() && first.variable.is_none();
        while self.eat_join(follows_string) {
            follows_string = self.next.is_some_and(|token| matches!(token.kind, Kind::String(_)));
            operands.push(self.operand().node);
        }
        if operands.is_empty() {
            return first;
        }
        operands.insert(0, first.node);
        let value = self.values.join(operands.iter().map(|operand| operand.value.as_ref()));
        let is_needed = |operand: &Node| {
            !operand.children.is_empty()
                || operand.value.as_ref().is_some_and(|value| !value.is_joined())
        };
        operands.retain(is_needed);
        Operand {
            node: Node { value, children: operands, ..Node::default() },
            ..Operand::default()
        }
    }

    fn eat_join(&mut self, follows_string: bool) -> bool {
        let joins_by_nothing = !self.grammar.is_basic && follows_string;
        // Between brackets, Python's strings may stand on several lines.
        while joins_by_nothing && self.depth > 0 && self.eat(&["\n"]) {}
        if self.eat(self.grammar.joins) {
            while self.eat(&["\n"]) {}
            return true;
        }
        joins_by_nothing && self.next.is_some_and(|token| matches!(token.kind, Kind::String(_)))
    }

    /// A name, a string or a group, with the calls and indexes after it. It takes a token unless a
    /// statement or a group ends here.
    pub fn operand(&mut self) -> Operand<'a> {
        let ends_group = self.depth > 0 && (self.sees(CLOSERS) || self.sees(&[","]));
        let ends_statement = (self.depth == 0 && self.at_end_of_statement()) || self.sees(&["\n"]);
        if ends_group || ends_statement {
            return Operand::default();
        }
        if self.next.is_some_and(|token| token.is_word_among(&["New"])) {
            self.advance();
        }
        let mut operand = if self.sees_group() { self.group() } else { self.atom() };
        // A cast in a package's expression, and a column after its table in DAX.
        let is_qualifier = !operand.node.has_text() && !self.grammar.is_basic;
        if is_qualifier
            && self
                .next
                .is_some_and(|token| matches!(token.kind, Kind::Word) && token.text.ends_with(']'))
        {
            operand = self.atom();
        }
        let mut calls = Vec::new();
        while let Some(next) = self.postfix(&operand) {
            let earlier = std::mem::replace(&mut operand, next).node;
            calls.extend(Some(earlier).filter(Node::has_text));
        }
        // What a call was made on comes after its arguments, which keep their places.
        if !calls.is_empty() {
            let Node { value, function, children, .. } = operand.node;
            calls.push(Node { function, children, ..Node::default() });
            operand.node = Node { value, children: calls, ..Node::default() };
        }
        operand
    }

    /// In C# and R, a brace opens a block of statements.
    fn sees_group(&self) -> bool {
        let opens_block = self.sees(&["{"]) && !self.grammar.has_dictionaries;
        self.sees(OPENERS) && !opens_block && self.depth < DEEPEST
    }

    fn atom(&mut self) -> Operand<'a> {
        match self.advance() {
            Some(Token { kind: Kind::Word, text }) => {
                let label =
                    text.after_last(|c| self.grammar.name_signs.contains(&c)).trim_matches('`');
                let label = if label.is_empty() { text } else { label };
                let node = Node::of(self.values.get(&text));
                Operand { node, variable: Some(text), label: Some(Label::Word(label)) }
            }
            Some(Token { kind: Kind::String(quote), text }) => {
                let mut pieces: Vec<_> =
                    quote.pieces(text).into_iter().map(|piece| self.piece(piece)).collect();
                let value = match pieces.len() {
                    1 => pieces.pop().flatten(),
                    _ => self.values.join(pieces.iter().map(Option::as_ref)),
                };
                let label = value.clone().filter(|_| self.sees(self.grammar.labels));
                Operand { node: Node::of(value), variable: None, label: label.map(Label::String) }
            }
            _ => Operand::default(),
        }
    }

    fn piece(&mut self, piece: Piece<'_>) -> Option<Rc<Value>> {
        match piece {
            Piece::Literal(text) => Some(Value::new(text)),
            Piece::Hole(name) => self.values.get(&name),
        }
    }

    /// The items between the brackets that open here, and the text that they are written with.
    fn bracketed(&mut self) -> (Vec<Node>, Slice<'a>) {
        let opener = self.next.map_or(self.source, |token| token.text);
        self.depth += 1;
        self.advance();
        let items = self.items(true);
        self.depth -= 1;
        let inside = self.source.following(opener);
        let written = self.next.map_or(inside, |closer| opener.until(closer.text));
        self.eat(CLOSERS);
        (items, written)
    }

    fn group(&mut self) -> Operand<'a> {
        let (mut items, _) = self.bracketed();
        let node = match items.as_slice() {
            [only] if only.name.is_none() => items.remove(0),
            _ => Node { children: items, ..Node::default() },
        };
        Operand { node, ..Operand::default() }
    }

    /// A call, an index or a member of `target`.
    fn postfix(&mut self, target: &Operand<'a>) -> Option<Operand<'a>> {
        let is_member = |token: Token<'_>| {
            matches!(token.kind, Kind::Word)
                && token.text.starts_with('.')
                && !self.source.preceding(token.text).ends_with(' ')
        };
        if target.variable.is_none() && self.next.is_some_and(is_member) {
            let member = self.atom();
            return Some(Operand { node: Node::of(target.node.value.clone()), ..member });
        }
        if !self.sees_group()
            || self.sees(&["{"])
            || (target.label.is_none() && target.node.function.is_none())
        {
            return None;
        }
        let (arguments, written) = self.bracketed();
        let function = target.name();
        let value = self.result(target, &arguments, written);
        let label = match arguments.as_slice() {
            [key] => key.value.clone().map(Label::String),
            _ => None,
        };
        let node = Node { name: None, value, function, children: arguments };
        Some(Operand { node, variable: None, label })
    }

    /// That of a function which is known, or which the module defines as a constant.
    fn result(
        &mut self,
        callee: &Operand<'a>,
        arguments: &[Node],
        written: Slice<'_>,
    ) -> Option<Rc<Value>> {
        let (name, function) = (callee.variable?, callee.label()?);
        let object = name.rsplit_once('.').map(|(object, _)| object);
        let target = match object {
            Some(object) if object.is_empty() => callee.node.value.clone(),
            Some(object) => self.values.get(&object),
            None => None,
        };
        let defined =
            callee.node.value.clone().filter(|_| object.is_none() && written.trim().is_empty());
        self.values.call(&function, target.as_ref(), arguments, written).or(defined)
    }
}
