//! M's syntax tree, reduced to what decides a value or a scope.

use std::ops::Range;
use std::rc::Rc;

use connlint_source::Text;
use foldhash::HashMap;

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
    /// A record is data where it is a row or a selector, so that its fields are columns.
    Record {
        fields: Bindings,
        is_data: bool,
    },
    List(Vec<ExprId>),
    /// Its expressions are those from `first` up to itself.
    Function {
        parameters: Bindings,
        body: ExprId,
        first: ExprId,
    },
    /// `type table […]`, with the literals in it.
    TableType {
        columns: Rc<[Rc<Text>]>,
        literals: Vec<ExprId>,
    },
    /// `a = b`, or several joined by `and`. A literal in it is only compared with, and is no
    /// credential in use.
    AllEqual(Vec<[ExprId; 2]>),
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

/// Up to this many names are searched in order, which is quicker than building an index.
const MOST_UNINDEXED: usize = 16;

/// A step, a field, a query or a parameter.
pub(super) struct Binding {
    /// `None` for a stray expression in broken code.
    pub name: Option<Rc<Text>>,
    /// `None` for a parameter.
    pub expr: Option<ExprId>,
    /// Where an entry of a list is written in its formula's text.
    pub range: Range<usize>,
}

impl Binding {
    pub fn parameter(name: Text) -> Self {
        Self { name: Some(Rc::new(name)), expr: None, range: Range::default() }
    }

    fn name(&self) -> Option<&str> {
        self.name.as_ref().map(|name| name.as_str())
    }
}

/// The names of one scope, in order.
#[derive(Default)]
pub(super) struct Bindings {
    pub entries: Vec<Binding>,
    index: HashMap<String, usize>,
}

impl Bindings {
    pub fn new(entries: Vec<Binding>) -> Self {
        let mut index = HashMap::default();
        if entries.len() > MOST_UNINDEXED {
            for (at, entry) in entries.iter().enumerate() {
                if let Some(name) = entry.name() {
                    index.entry(name.to_owned()).or_insert(at);
                }
            }
        }
        Self { entries, index }
    }

    /// The index of the first entry of that name.
    pub fn find(&self, name: &str) -> Option<usize> {
        if self.entries.len() > MOST_UNINDEXED {
            return self.index.get(name).copied();
        }
        self.entries.iter().position(|entry| entry.name() == Some(name))
    }
}

/// The expressions of all the formulas, in one arena so that no depth of nesting recurses on drop.
pub(super) type Tree = Vec<Expr>;
