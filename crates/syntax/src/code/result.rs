//! What the reader makes of some code.

use std::cell::Cell;
use std::rc::Rc;

use connlint_source::{Span, Text};

/// A procedure of Visual Basic, or all the code outside any.
#[derive(Default)]
pub struct Procedure {
    /// `None` outside any.
    pub name: Option<Text>,
    /// Its expressions that have some text in them.
    pub nodes: Vec<Node>,
    /// In order.
    pub comments: Vec<Comment>,
}

/// An expression, an assignment, a call or a bracketed group. Nodes are moved about a lot, so their
/// texts are behind pointers.
#[derive(Default)]
pub struct Node {
    /// The variable, property, keyword argument or dictionary key that it is given to.
    pub name: Option<Box<Text>>,
    /// What it comes to, if any of that is known.
    pub value: Option<Rc<Value>>,
    /// For a call, the function's name without what it is called on.
    pub function: Option<Box<Text>>,
    /// A call's arguments or a group's items, each in its place. Of any other expression, the
    /// calls and groups in it.
    pub children: Vec<Node>,
}

/// A text, perhaps with gaps. Every use of a variable has the same one.
pub struct Value {
    /// Unescaped.
    pub text: Text,
    pub(super) is_joined: Cell<bool>,
}

/// A comment, without its delimiters.
pub struct Comment {
    /// What it says.
    pub text: Text,
    /// If it is addressed to connlint: its own lines, and the next if it stands alone.
    pub covers: Option<Span>,
}

impl Value {
    pub(super) fn new(text: Text) -> Rc<Self> {
        Rc::new(Self { text, is_joined: Cell::new(false) })
    }

    /// Whether it went into a longer text, where it has its context.
    pub fn is_joined(&self) -> bool {
        self.is_joined.get()
    }
}

impl Node {
    pub(super) fn of(value: Option<Rc<Value>>) -> Self {
        Self { value, ..Self::default() }
    }

    pub(super) fn has_text(&self) -> bool {
        self.value.is_some() || !self.children.is_empty()
    }

    /// Its value's text.
    pub fn text(&self) -> Option<&Text> {
        self.value.as_ref().map(|value| &value.text)
    }
}
