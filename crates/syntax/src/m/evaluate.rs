//! Folds expressions lazily, with M's scoping.
//!
//! Every step, field, list item and function body gets a slot. Slots are folded on demand and
//! at most once; what nothing demands is folded at the end, so unused code is seen too.

use std::cell::Cell;
use std::rc::Rc;

use connlint_source::{SpanSet, Text};
use foldhash::HashMap;

use super::result::Context;
use super::tree::{Bindings, Expr, ExprId, Tree};
use super::value::{Cells, Environment, Fields, SlotId, TextValue, Value};

const DEEPEST: usize = 2048;
/// How deep calls of the file's own functions are followed.
const DEEPEST_CALL: u8 = 3;
pub(super) const LONGEST_TEXT: usize = 1 << 20;
/// The bytes of text that any set of formulas may build, and those for each byte of their code.
const BASE_FUEL: usize = 32 << 20;
const FUEL_PER_BYTE: usize = 4;
/// The steps that may be spent inside the file's own functions, and those for each expression.
const BASE_CALL_FUEL: usize = 100_000;
const CALL_FUEL_PER_EXPRESSION: usize = 8;
/// Inside those functions, building so many bytes counts as one step.
const BYTES_PER_STEP: usize = 32;
/// The cells and steps that may be spent on tables.
const ROW_FUEL: usize = 400_000;
/// Each query gets one such step for so many bytes of its allowance, whatever the others have spent.
const BYTES_PER_ROW_STEP: usize = 8;
/// Searching so many of a record's fields costs as much as building one byte.
const FIELDS_PER_BYTE: usize = 64;
/// A `let` with more steps is folded from the top, because following it from its result would
/// take a level of depth for each.
const MOST_LAZY_STEPS: usize = 64;
/// The column that picks a row of a navigation table, as in `Source{[Name = "Sales"]}`.
const NAVIGATION_KEY: &str = "Name";
/// Where only the queries are in scope.
const SECTION: Environment = Environment { scope: 0, defining: None };

const TOO_DEEP: &str = "refers to values more than 2,048 levels deep, where folding stops";
const TOO_LONG: &str = "builds more text than is folded (1 MiB a value, 32 MiB a file)";

/// Where the expression stands that is being folded.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub context: Context,
    /// How many calls of the file's own functions led here.
    pub calls: u8,
    /// Whether a function that is applied to a row did.
    pub is_for_row: bool,
}

/// How a slot gets its value.
pub(super) enum Pending {
    Expression(ExprId, Environment),
    /// That of another slot, which is read as a table's cell.
    Cell(SlotId),
    /// A function's result for a row.
    Application(Rc<Value>, Rc<Fields>),
    /// A function's result for a list's item.
    Transformation(Rc<Value>, SlotId),
}

/// A table has several for each of its cells, so what few of them need is behind a pointer.
pub(super) struct Slot {
    /// Set where the name describes the value: not for a column or a function's parameter.
    pub name: Option<Rc<Text>>,
    pub frame: Frame,
    /// Taken when folding starts, so a cycle meets `Unknown` and ends.
    pending: Option<Pending>,
    pub value: Value,
    /// Its `meta` record, where a parameter offers other values.
    pub metadata: Option<Rc<Value>>,
    /// Whether a table's cell was read for its value.
    pub has_read_cell: bool,
}

impl Slot {
    pub fn is_unread_cell(&self) -> bool {
        matches!(self.pending, Some(Pending::Cell(_)))
    }
}

struct Scope<'a> {
    bindings: &'a Bindings,
    first_slot: SlotId,
    outer: Option<Environment>,
}

/// A reported call whose arguments may still have unfolded fields.
pub(super) struct PendingCall {
    pub number: usize,
    pub expr: ExprId,
    pub function: Text,
    pub frame: Frame,
    pub arguments: Vec<Value>,
}

pub(super) struct Evaluator<'a> {
    pub tree: &'a Tree,
    pub is_reported: fn(&str) -> bool,
    pub before_building: &'a dyn Fn(usize),
    scopes: Vec<Scope<'a>>,
    pub slots: Vec<Slot>,
    pub frame: Frame,
    current: Option<SlotId>,
    depth: usize,
    /// Bytes that may still be copied.
    fuel: usize,
    /// Steps that may still be spent inside calls of the file's own functions.
    call_fuel: usize,
    /// Cells and steps that may still be spent on tables.
    pub row_fuel: usize,
    pub is_out_of_row_fuel: bool,
    /// The rows that are spelt out in the code.
    pub written_rows: Vec<(Context, Fields)>,
    /// The literals that have been read from a table's cell.
    pub tabulated: SpanSet,
    /// Whether one has been for the slot that is being folded.
    pub has_read_cell: bool,
    pub cells: Cells<'a>,
    pub range_names: Vec<Rc<Text>>,
    literals: HashMap<ExprId, Value>,
    pub texts: Vec<(Context, Rc<TextValue>)>,
    pub calls: Vec<PendingCall>,
    /// For each reported call, the names that are selected from its result.
    pub selections: Vec<Vec<Rc<Text>>>,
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
        before_building: &'a dyn Fn(usize),
    ) -> Self {
        let mut evaluator = Self {
            tree,
            is_reported,
            before_building,
            scopes: Vec::new(),
            slots: Vec::new(),
            frame: Frame::default(),
            current: None,
            depth: 0,
            fuel: BASE_FUEL + FUEL_PER_BYTE * size,
            call_fuel: BASE_CALL_FUEL + CALL_FUEL_PER_EXPRESSION * tree.len(),
            row_fuel: ROW_FUEL,
            is_out_of_row_fuel: false,
            written_rows: Vec::new(),
            tabulated: SpanSet::default(),
            has_read_cell: false,
            cells: Cells::Unknown,
            range_names: Vec::new(),
            literals: HashMap::default(),
            texts: Vec::new(),
            calls: Vec::new(),
            selections: Vec::new(),
            references: Vec::new(),
            problems: HashMap::default(),
        };
        evaluator.open_scope(queries, None, true);
        for (query, slot) in evaluator.slots.iter_mut().enumerate() {
            slot.frame.context.query = query;
        }
        evaluator
    }

    /// Folds `slot` and every slot that this brings about, with at least `allowance` bytes of fuel.
    pub fn complete(&mut self, slot: SlotId, allowance: usize) {
        self.fuel = self.fuel.max(allowance);
        self.row_fuel = self.row_fuel.max(allowance / BYTES_PER_ROW_STEP);
        let mut next = self.slots.len();
        self.force(slot);
        while next < self.slots.len() {
            if let Some(Pending::Expression(..)) = self.slots[next].pending {
                self.force(next);
            }
            next += 1;
        }
    }

    /// A slot for commented-out code, which sees the queries but no steps.
    pub fn comment_slot(&mut self, query: usize, expr: ExprId) -> SlotId {
        self.frame = Frame { context: Context { query, commented: true }, ..Frame::default() };
        self.unnamed_slot(expr, SECTION)
    }

    /// A slot whose value needs no folding.
    pub fn known_slot(&mut self, value: Value) -> SlotId {
        let slot = self.slot(None, None);
        self.slots[slot].value = value;
        slot
    }

    /// A slot that is only folded if something needs its value.
    pub fn lazy_slot(&mut self, pending: Pending) -> SlotId {
        self.slot(None, Some(pending))
    }

    fn unnamed_slot(&mut self, expr: ExprId, environment: Environment) -> SlotId {
        self.slot(None, Some(Pending::Expression(expr, environment)))
    }

    fn slot(&mut self, name: Option<Rc<Text>>, pending: Option<Pending>) -> SlotId {
        self.count_step();
        self.slots.push(Slot {
            name,
            frame: self.frame,
            pending,
            value: Value::Unknown,
            metadata: None,
            has_read_cell: false,
        });
        self.slots.len() - 1
    }

    fn count_step(&mut self) {
        if self.frame.is_for_row {
            self.pay_for_cells(1);
        } else if self.frame.calls > 0 {
            self.call_fuel = self.call_fuel.saturating_sub(1);
        }
    }

    /// Gives each binding a slot, and returns the new environment and the first of those slots.
    /// `names_describe` says whether a name tells what its value is.
    fn open_scope(
        &mut self,
        bindings: &'a Bindings,
        outer: Option<Environment>,
        names_describe: bool,
    ) -> (Environment, SlotId) {
        let scope = self.scopes.len();
        let first_slot = self.slots.len();
        self.scopes.push(Scope { bindings, first_slot, outer });
        for (binding, slot) in bindings.entries.iter().zip(first_slot..) {
            // Unlike a step, a section's member is in its own scope.
            let environment = Environment { scope, defining: outer.is_some().then_some(slot) };
            let name = binding.name.clone().filter(|_| names_describe);
            self.slot(name, binding.expr.map(|expr| Pending::Expression(expr, environment)));
        }
        (Environment { scope, defining: None }, first_slot)
    }

    /// The slot's value, which is folded first if it has not been.
    pub fn force(&mut self, slot: SlotId) -> Value {
        if self.depth >= DEEPEST && self.slots[slot].pending.is_some() {
            self.stop(TOO_DEEP);
        } else if let Some(pending) = self.slots[slot].pending.take() {
            let outer_frame = std::mem::replace(&mut self.frame, self.slots[slot].frame);
            let outer_slot = self.current.replace(slot);
            let outer_has_read_cell = std::mem::take(&mut self.has_read_cell);
            self.slots[slot].value = self.work_out(pending);
            self.slots[slot].has_read_cell = self.has_read_cell;
            self.has_read_cell = outer_has_read_cell;
            self.frame = outer_frame;
            self.current = outer_slot;
        }
        self.has_read_cell |= self.slots[slot].has_read_cell;
        self.slots[slot].value.clone()
    }

    fn work_out(&mut self, pending: Pending) -> Value {
        let levels = usize::from(!matches!(pending, Pending::Expression(..)));
        self.depth += levels;
        let value = match pending {
            Pending::Expression(expr, environment) => self.fold(expr, environment),
            Pending::Cell(slot) => self.read_cell(slot),
            Pending::Application(function, row) => self.apply_to_row(&function, Value::Record(row)),
            Pending::Transformation(function, item) => {
                let item = self.read_cell(item);
                self.apply_to_row(&function, item)
            }
        };
        self.depth -= levels;
        value
    }

    /// Notes why folding ended early. In a function's use or a comment, the literals have been
    /// seen anyway.
    pub fn stop(&mut self, problem: &'static str) {
        if self.frame.calls == 0 && !self.frame.is_for_row && !self.frame.context.commented {
            self.problems.entry(self.frame.context.query).or_insert(problem);
        }
    }

    /// Whether a value of `size` bytes may be built.
    pub fn spend(&mut self, size: usize) -> bool {
        if self.frame.is_for_row {
            return size <= LONGEST_TEXT && self.pay_for_cells(size / BYTES_PER_STEP).is_some();
        }
        let (fuel, cost) = if self.frame.calls == 0 {
            (&mut self.fuel, size)
        } else {
            (&mut self.call_fuel, size / BYTES_PER_STEP)
        };
        let affordable = size <= LONGEST_TEXT && cost <= *fuel;
        if affordable {
            *fuel -= cost;
            (self.before_building)(size);
        } else {
            self.stop(TOO_LONG)
        }
        affordable
    }

    /// A text value, which is checked by itself unless something uses it.
    pub fn text(&mut self, text: Rc<Text>, is_fetched: bool) -> Value {
        let built = Rc::new(TextValue { text, is_fetched, is_used: Cell::new(false) });
        self.texts.push((self.frame.context, built.clone()));
        Value::Text(built)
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
        let is_query = slot < self.scopes[SECTION.scope].bindings.entries.len();
        if is_query && !self.frame.context.commented {
            self.references.push((self.frame.context.query, slot));
        }
        self.force(slot)
    }

    fn fold_all(&mut self, exprs: &[ExprId], environment: Environment) -> Vec<Value> {
        exprs.iter().map(|&expr| self.fold(expr, environment)).collect()
    }

    fn fold(&mut self, id: ExprId, environment: Environment) -> Value {
        self.count_step();
        if self.depth >= DEEPEST {
            self.stop(TOO_DEEP);
            // It is folded later from the top, so that its literals are still seen.
            self.unnamed_slot(id, environment);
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
            Expr::Text(text) => self.literal(id, text),
            Expr::Name { name, inclusive } => self.lookup(name, *inclusive, environment),
            Expr::Member(name) => self.lookup(name, true, SECTION),
            Expr::Let(steps, body) => {
                let (inner, first) = self.open_scope(steps, Some(environment), true);
                if steps.entries.len() > MOST_LAZY_STEPS {
                    for slot in first..first + steps.entries.len() {
                        self.force(slot);
                    }
                }
                self.fold(*body, inner)
            }
            Expr::Record { fields, is_data } => {
                let (_, first) = self.open_scope(fields, Some(environment), !is_data);
                let slots = fields.entries.iter().zip(first..);
                let named = slots.filter_map(|(field, slot)| Some((field.name.clone()?, slot)));
                Value::Record(Rc::new(named.collect()))
            }
            Expr::List(items) => {
                let slots = items.iter().map(|&item| self.unnamed_slot(item, environment));
                Value::List(Rc::new(slots.collect()))
            }
            Expr::TableType { columns, literals } => {
                self.fold_all(literals, environment);
                Value::Columns(Rc::clone(columns))
            }
            Expr::AllEqual(pairs) => self.all_equal(pairs, environment),
            Expr::Function { parameters, body, .. } => {
                let (inner, _) = self.open_scope(parameters, Some(environment), false);
                self.unnamed_slot(*body, inner);
                Value::Function(id, environment)
            }
            Expr::Call(callee, arguments) => self.call(id, *callee, arguments, environment),
            Expr::Field(record, name) => {
                let record = self.fold(*record, environment);
                self.field(&record, name)
            }
            Expr::Item(list, index) => {
                let list = self.fold(*list, environment);
                let index = self.fold(*index, environment);
                self.item(list, index)
            }
            Expr::Combine(operands) => {
                let operands = self.fold_all(operands, environment);
                self.combine(&operands)
            }
            Expr::Either { conditions, results } => {
                self.fold_all(conditions, environment);
                Value::either(self.fold_all(results, environment))
            }
            Expr::Meta(value, record) => {
                let record = self.fold(*record, environment);
                if let Some(slot) = self.current {
                    self.slots[slot].metadata = Some(Rc::new(record));
                }
                self.fold(*value, environment)
            }
            Expr::Other(operands) => Value::derived_from(&self.fold_all(operands, environment)),
        }
    }

    fn all_equal(&mut self, pairs: &[[ExprId; 2]], environment: Environment) -> Value {
        let mut operands = Vec::new();
        for &expr in pairs.as_flattened() {
            operands.push(match &self.tree[expr] {
                Expr::Text(text) => Value::Scalar(Rc::clone(text)),
                _ => self.fold(expr, environment),
            });
        }
        let outcomes: Vec<_> = operands.as_chunks().0.iter().map(|[a, b]| a.equals(b)).collect();
        if outcomes.contains(&Some(false)) {
            Value::Truth(false)
        } else if outcomes.contains(&None) {
            Value::derived_from(&operands)
        } else {
            Value::Truth(true)
        }
    }

    /// A literal is one value however often its function is applied, so one use marks it as used.
    fn literal(&mut self, id: ExprId, text: &Rc<Text>) -> Value {
        if let Some(value) = self.literals.get(&id) {
            return value.clone();
        }
        let value = self.text(text.clone(), false);
        self.literals.insert(id, value.clone());
        value
    }

    fn item(&mut self, list: Value, index: Value) -> Value {
        if let Value::Source(call) = list {
            let name = self.field(&index, NAVIGATION_KEY);
            self.selections[call]
                .extend(name.alternatives().iter().filter_map(Value::text).cloned());
        }
        match (&list, &index) {
            (Value::Workbook, _) => self.workbook_row(&index).unwrap_or(Value::Unknown),
            (Value::Table(table), _) => self.row(table, &index),
            (Value::List(items), Value::Scalar(index)) => {
                let slot = index.parse().ok().and_then(|index: usize| items.get(index));
                slot.map_or(Value::Unknown, |&slot| self.force(slot))
            }
            (Value::List(items), _) => self.any_cell(items).unwrap_or(Value::Unknown),
            _ => Value::derived_from(&[list]),
        }
    }

    /// The field of that name, in each alternative of `record`.
    pub fn field(&mut self, record: &Value, name: &str) -> Value {
        Value::either(record.alternatives().iter().map(|record| self.field_of_single(record, name)))
    }

    fn field_of_single(&mut self, record: &Value, name: &str) -> Value {
        match record {
            Value::Record(fields) if self.spend(fields.len() / FIELDS_PER_BYTE) => {
                // After `&`, the later record's field wins.
                let found = fields.iter().rfind(|(field, _)| field.as_str() == name);
                found.map_or(Value::Unknown, |&(_, slot)| self.force(slot))
            }
            Value::Table(table) if !table.is_fetched => {
                self.column(table, name).unwrap_or(Value::Unknown)
            }
            other => Value::derived_from(std::slice::from_ref(other)),
        }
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
            let number = self.selections.len();
            self.selections.push(Vec::new());
            self.calls.push(PendingCall {
                number,
                expr: id,
                function: name.clone(),
                frame: self.frame,
                arguments,
            });
            return Value::Source(number);
        }
        match self.fold(callee, environment) {
            Value::Function(function, closure) if self.may_follow_call() => {
                self.frame.calls += 1;
                let result = self.apply(function, closure, arguments);
                self.frame.calls -= 1;
                result
            }
            _ => Value::derived_from(&arguments),
        }
    }

    fn may_follow_call(&self) -> bool {
        let fuel = if self.frame.is_for_row { self.row_fuel } else { self.call_fuel };
        self.frame.calls < DEEPEST_CALL && fuel > 0
    }

    pub fn apply(
        &mut self,
        function: ExprId,
        closure: Environment,
        arguments: Vec<Value>,
    ) -> Value {
        let Expr::Function { parameters, body, .. } = &self.tree[function] else {
            return Value::Unknown;
        };
        let outer_slot = self.current.take();
        let (inner, first) = self.open_scope(parameters, Some(closure), false);
        for (slot, argument) in self.slots[first..].iter_mut().zip(arguments) {
            slot.value = argument;
            slot.has_read_cell = self.has_read_cell;
        }
        let result = self.fold(*body, inner);
        self.current = outer_slot;
        result
    }
}
