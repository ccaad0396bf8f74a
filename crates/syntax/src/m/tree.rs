//! M's syntax tree, reduced to what decides a value or a scope.

use std::collections::HashMap;
use std::rc::Rc;

use crate::Text;

pub(super) type ExprId = usize;

pub(super) enum Expr {
    Text(Rc<Text>),
    /// A number or a Boolean, as written.
    Scalar(Rc<Text>),
    Null,
    /// With `inclusive` (`@name`), a step or field may refer to itself.
    Name {
        name: Text,
        inclusive: bool,
    },
    /// `Section1!name`
    Member(Text),
    Let(Bindings, ExprId),
    /// A record is `data` where it is a row or a selector, so that its fields are columns.
    Record {
        fields: Bindings,
        data: bool,
    },
    List(Vec<ExprId>),
    Function(Bindings, ExprId),
    Call(ExprId, Vec<ExprId>),
    Field(ExprId, Text),
    Item(ExprId, ExprId),
    /// Operands joined by `&`.
    Combine(Vec<ExprId>),
    /// One of the `results`: `if`, `try … otherwise` and `??`.
    Either {
        conditions: Vec<ExprId>,
        results: Vec<ExprId>,
    },
    Meta(ExprId, ExprId),
    /// Anything else. Its value is unknown, and its operands are still visited.
    Other(Vec<ExprId>),
}

const SHORT: usize = 16;

/// Named expressions in order. A parameter has no expression, and a stray expression no name.
#[derive(Default)]
pub(super) struct Bindings {
    pub entries: Vec<(Option<Rc<Text>>, Option<ExprId>)>,
    /// Only built for a list that is longer than [`SHORT`].
    index: HashMap<String, usize>,
}

impl Bindings {
    pub fn new(entries: Vec<(Option<Rc<Text>>, Option<ExprId>)>) -> Self {
        let mut index = HashMap::new();
        if entries.len() > SHORT {
            let named = entries.iter().enumerate().rev();
            index
                .extend(named.filter_map(|(at, (name, _))| Some((name.as_ref()?.to_string(), at))));
        }
        Self { entries, index }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        if self.entries.len() <= SHORT {
            self.entries
                .iter()
                .position(|(entry, _)| entry.as_ref().is_some_and(|entry| entry.as_str() == name))
        } else {
            self.index.get(name).copied()
        }
    }
}

/// The expressions of all the sources, in one arena so that no depth of nesting recurses on drop.
pub(super) type Tree = Vec<Expr>;
