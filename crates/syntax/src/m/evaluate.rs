//! Folds expressions lazily, with M's scoping.
//!
//! Every step, field, list item and function body gets a slot. Slots are folded on demand and
//! at most once; what nothing demands is folded at the end, so unused code is seen too.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use super::Context;
use super::tree::{Bindings, Expr, ExprId, Tree};
use super::value::{Environment, Folded, SlotId, Value};
use crate::Text;

const DEEPEST: usize = 2048;
/// How deep calls of the file's own functions are followed.
const DEEPEST_CALL: u8 = 3;
const LONGEST_TEXT: usize = 1 << 20;
const TOO_DEEP: &str = "refers to values more than 2,048 levels deep, where folding stops";
const TOO_LONG: &str = "builds more text than is folded (1 MiB a value, 32 MiB a file)";

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub context: Context,
    /// How many calls of the file's own functions led here.
    pub calls: u8,
}

pub(super) struct Slot {
    /// Set where the name describes the value: not for a column or a function's parameter.
    pub name: Option<Rc<Text>>,
    pub frame: Frame,
    /// Taken when folding starts, so a cycle meets `Unknown` and ends.
    pending: Option<(ExprId, Environment)>,
    pub value: Value,
    /// What a parameter's `meta` record offers beside its current value.
    pub suggestions: Option<Value>,
}

struct Scope<'a> {
    bindings: &'a Bindings,
    first_slot: SlotId,
    outer: Option<Environment>,
}

pub(super) struct SourceCall {
    pub expr: ExprId,
    pub function: Text,
    pub frame: Frame,
    pub arguments: Vec<Value>,
}

pub(super) struct Evaluator<'a> {
    tree: &'a Tree,
    is_reported: fn(&str) -> bool,
    scopes: Vec<Scope<'a>>,
    pub slots: Vec<Slot>,
    pub frame: Frame,
    current: Option<SlotId>,
    depth: usize,
    /// Bytes that may still be copied.
    fuel: usize,
    /// Steps that may still be spent inside calls of the file's own functions.
    call_fuel: usize,
    literals: HashMap<ExprId, Value>,
    pub texts: Vec<(Context, Rc<Folded>)>,
    pub calls: Vec<SourceCall>,
    /// Pairs of a query and a query that it refers to.
    pub references: Vec<(usize, usize)>,
    pub problems: HashMap<usize, &'static str>,
}

impl<'a> Evaluator<'a> {
    /// Slot `n` is query `n`.
    pub fn new(
        tree: &'a Tree,
        queries: &'a Bindings,
        size: usize,
        is_reported: fn(&str) -> bool,
    ) -> Self {
        let mut evaluator = Self {
            tree,
            is_reported,
            scopes: Vec::new(),
            slots: Vec::new(),
            frame: Frame { context: Context { query: 0, commented: false }, calls: 0 },
            current: None,
            depth: 0,
            fuel: (32 << 20) + 4 * size,
            call_fuel: 100_000 + 8 * tree.len(),
            literals: HashMap::new(),
            texts: Vec::new(),
            calls: Vec::new(),
            references: Vec::new(),
            problems: HashMap::new(),
        };
        evaluator.open_scope(queries, None, true);
        for (query, slot) in evaluator.slots.iter_mut().enumerate() {
            slot.frame.context.query = query;
        }
        evaluator
    }

    /// Folds `slot` and every slot that this brings about. Each query gets `allowance` bytes
    /// whatever the others have spent, so a runaway one hides nothing elsewhere.
    pub fn complete(&mut self, slot: SlotId, allowance: usize) {
        self.fuel = self.fuel.max(allowance);
        let mut next = self.slots.len();
        self.force(slot);
        while next < self.slots.len() {
            self.force(next);
            next += 1;
        }
    }

    /// A slot for commented-out code, which sees the queries but no steps.
    pub fn comment_slot(&mut self, query: usize, expr: ExprId) -> SlotId {
        self.frame = Frame { context: Context { query, commented: true }, calls: 0 };
        self.slot(None, Some((expr, Environment { scope: 0, defining: None })), Value::Unknown)
    }

    pub fn slot(
        &mut self,
        name: Option<Rc<Text>>,
        pending: Option<(ExprId, Environment)>,
        value: Value,
    ) -> SlotId {
        if self.frame.calls > 0 {
            self.call_fuel = self.call_fuel.saturating_sub(1);
        }
        self.slots.push(Slot { name, frame: self.frame, pending, value, suggestions: None });
        self.slots.len() - 1
    }

    fn open_scope(
        &mut self,
        bindings: &'a Bindings,
        outer: Option<Environment>,
        named: bool,
    ) -> (Environment, SlotId) {
        let (scope, first_slot) = (self.scopes.len(), self.slots.len());
        self.scopes.push(Scope { bindings, first_slot, outer });
        for (name, expr) in &bindings.entries {
            // Unlike a step, a section's member is in its own scope.
            let environment = Environment { scope, defining: outer.map(|_| self.slots.len()) };
            self.slot(
                name.clone().filter(|_| named),
                expr.map(|expr| (expr, environment)),
                Value::Unknown,
            );
        }
        (Environment { scope, defining: None }, first_slot)
    }

    pub fn force(&mut self, slot: SlotId) -> Value {
        if self.depth >= DEEPEST && self.slots[slot].pending.is_some() {
            self.stop(TOO_DEEP);
        } else if let Some((expr, environment)) = self.slots[slot].pending.take() {
            let outer = (self.frame, self.current);
            (self.frame, self.current) = (self.slots[slot].frame, Some(slot));
            self.slots[slot].value = self.fold(expr, environment);
            (self.frame, self.current) = outer;
        }
        self.slots[slot].value.clone()
    }

    fn stop(&mut self, problem: &'static str) {
        if self.frame.calls == 0 && !self.frame.context.commented {
            self.problems.entry(self.frame.context.query).or_insert(problem);
        }
    }

    /// Whether a value of `size` bytes may be built.
    pub fn spend(&mut self, size: usize) -> bool {
        let (fuel, cost) = if self.frame.calls == 0 {
            (&mut self.fuel, size)
        } else {
            (&mut self.call_fuel, size / 32)
        };
        let affordable = size <= LONGEST_TEXT && cost <= *fuel;
        if affordable {
            *fuel -= cost
        } else {
            self.stop(TOO_LONG)
        }
        affordable
    }

    pub fn text(&mut self, text: Rc<Text>, fetched: bool) -> Value {
        let folded = Rc::new(Folded { text, fetched, used: Cell::new(false) });
        self.texts.push((self.frame.context, folded.clone()));
        Value::Text(folded)
    }

    fn resolve(&self, name: &str, inclusive: bool, environment: Environment) -> Option<SlotId> {
        let mut next = Some(environment);
        while let Some(Environment { scope, defining }) = next {
            let scope = &self.scopes[scope];
            let slot = scope.bindings.find(name).map(|index| scope.first_slot + index);
            if slot.is_some() && (inclusive || slot != defining) {
                return slot;
            }
            next = scope.outer;
        }
        None
    }

    fn lookup(&mut self, name: &str, inclusive: bool, environment: Environment) -> Value {
        let Some(slot) = self.resolve(name, inclusive, environment) else { return Value::Unknown };
        if slot < self.scopes[0].bindings.entries.len() && !self.frame.context.commented {
            self.references.push((self.frame.context.query, slot));
        }
        self.force(slot)
    }

    fn fold_all(&mut self, exprs: &[ExprId], environment: Environment) -> Vec<Value> {
        exprs.iter().map(|&expr| self.fold(expr, environment)).collect()
    }

    fn fold(&mut self, id: ExprId, environment: Environment) -> Value {
        if self.frame.calls > 0 {
            self.call_fuel = self.call_fuel.saturating_sub(1);
        }
        if self.depth >= DEEPEST {
            self.stop(TOO_DEEP);
            self.slot(None, Some((id, environment)), Value::Unknown);
            return Value::Unknown;
        }
        self.depth += 1;
        let value = self.fold_within_limits(id, environment);
        self.depth -= 1;
        value
    }

    fn fold_within_limits(&mut self, id: ExprId, environment: Environment) -> Value {
        let tree = self.tree;
        match &tree[id] {
            Expr::Null => Value::Null,
            Expr::Scalar(text) => Value::Scalar(text.clone()),
            Expr::Text(text) => self.literals.get(&id).cloned().unwrap_or_else(|| {
                let value = self.text(text.clone(), false);
                self.literals.insert(id, value.clone());
                value
            }),
            Expr::Name { name, inclusive } => self.lookup(name, *inclusive, environment),
            Expr::Member(name) => self.lookup(name, true, Environment { scope: 0, defining: None }),
            Expr::Let(steps, body) => {
                let (inner, first) = self.open_scope(steps, Some(environment), true);
                // Each step usually builds on the one before; in order, that needs no depth.
                if steps.entries.len() > 64 {
                    (first..first + steps.entries.len()).for_each(|slot| drop(self.force(slot)));
                }
                self.fold(*body, inner)
            }
            Expr::Record { fields, data } => {
                let (_, first) = self.open_scope(fields, Some(environment), !data);
                let slots = fields.entries.iter().zip(first..);
                Value::Record(Rc::new(
                    slots.filter_map(|((name, _), slot)| Some((name.clone()?, slot))).collect(),
                ))
            }
            Expr::List(items) => {
                let slots = items
                    .iter()
                    .map(|&item| self.slot(None, Some((item, environment)), Value::Unknown));
                Value::List(Rc::new(slots.collect()))
            }
            Expr::Function(parameters, body) => {
                let (inner, _) = self.open_scope(parameters, Some(environment), false);
                self.slot(None, Some((*body, inner)), Value::Unknown);
                Value::Function(id, environment)
            }
            Expr::Call(callee, arguments) => self.call(id, *callee, arguments, environment),
            Expr::Field(record, name) => {
                let record = self.fold(*record, environment);
                self.field(&record, name)
            }
            Expr::Item(list, index) => {
                match (self.fold(*list, environment), self.fold(*index, environment)) {
                    (Value::List(items), Value::Scalar(index)) => {
                        let slot = index.parse().ok().and_then(|index: usize| items.get(index));
                        slot.map_or(Value::Unknown, |&slot| self.force(slot))
                    }
                    (list, _) => Value::derived_from(&[list]),
                }
            }
            Expr::Combine(operands) => {
                let operands = self.fold_all(operands, environment);
                self.each_combination(&operands, Self::combine)
            }
            Expr::Either { conditions, results } => {
                self.fold_all(conditions, environment);
                Value::either(self.fold_all(results, environment))
            }
            Expr::Meta(value, record) => {
                let record = self.fold(*record, environment);
                if let Some(slot) = self.current {
                    self.slots[slot].suggestions = Some(record);
                }
                self.fold(*value, environment)
            }
            Expr::Other(operands) => Value::derived_from(&self.fold_all(operands, environment)),
        }
    }

    pub fn field(&mut self, record: &Value, name: &str) -> Value {
        let field = |record: &Value| match record {
            Value::Record(fields) if self.spend(fields.len() / 64) => {
                let found = fields.iter().rfind(|(field, _)| field.as_str() == name);
                found.map_or(Value::Unknown, |&(_, slot)| self.force(slot))
            }
            other => Value::derived_from(std::slice::from_ref(other)),
        };
        Value::either(record.alternatives().iter().map(field))
    }

    fn call(
        &mut self,
        id: ExprId,
        callee: ExprId,
        arguments: &[ExprId],
        environment: Environment,
    ) -> Value {
        let arguments = self.fold_all(arguments, environment);
        if let Expr::Name { name, inclusive } = &self.tree[callee]
            && self.resolve(name, *inclusive, environment).is_none()
        {
            if !(self.is_reported)(name) {
                return self.library(name, &arguments);
            }
            self.calls.push(SourceCall {
                expr: id,
                function: name.clone(),
                frame: self.frame,
                arguments,
            });
            return Value::Fetched;
        }
        match self.fold(callee, environment) {
            Value::Function(function, closure)
                if self.frame.calls < DEEPEST_CALL && self.call_fuel > 0 =>
            {
                self.apply(function, closure, arguments)
            }
            _ => Value::derived_from(&arguments),
        }
    }

    fn apply(&mut self, function: ExprId, closure: Environment, arguments: Vec<Value>) -> Value {
        let Expr::Function(parameters, body) = &self.tree[function] else { return Value::Unknown };
        let outer = (self.frame, self.current.take());
        self.frame.calls += 1;
        let (inner, first) = self.open_scope(parameters, Some(closure), false);
        for (slot, argument) in self.slots[first..].iter_mut().zip(arguments) {
            slot.value = argument;
        }
        let result = self.fold(*body, inner);
        (self.frame, self.current) = outer;
        result
    }
}
