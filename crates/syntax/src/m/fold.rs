//! Runs the evaluator over a set of formulas and gathers what it met.

use std::rc::Rc;

use connlint_model::Formula;
use connlint_source::Text;
use foldhash::HashSet;

use super::evaluate::{Evaluator, LONGEST_TEXT};
use super::program::Program;
use super::result::{Argument, Call, Context, Folded, Variable};
use super::tree::{Bindings, ExprId};
use super::value::Cells;
use super::value::{SlotId, Value};

/// Each query may build this many bytes of text, and this many for each byte of its code,
/// whatever the others have spent. So a runaway one hides nothing elsewhere.
const FUEL_PER_QUERY: usize = 2048;
const FUEL_PER_BYTE: usize = 16;
/// What an argument costs beside its text.
const FUEL_PER_ARGUMENT: usize = 64;
/// What each value costs that a parameter offers.
const FUEL_PER_SUGGESTION: usize = 16;
/// How far records and lists in an argument are followed. Deeper literals are checked by themselves.
const DEEPEST_ARGUMENT: usize = 6;

/// No secret is longer. A longer text is still checked by itself, without its name.
const LONGEST_VARIABLE: usize = 16 * 1024;
/// One long text may have any number of names, so from this length on each name is paid for.
const LONG_VARIABLE: usize = 256;
/// No shorter cell is taken for a key, and no shorter name for a token.
const SHORTEST_KEY: usize = 12;
const SHORTEST_TOKEN: usize = 24;

/// The formulas share one scope, like the queries of one workbook. `is_reported` picks the
/// library functions whose calls are listed; their results count as fetched.
/// `workbook` stands in the place of the workbook's cells. A few lines can build megabytes, so
/// `before_building` is told the bytes of each value, and may wait.
pub fn fold(
    formulas: &[Formula],
    is_reported: fn(&str) -> bool,
    workbook: Cells<'_>,
    before_building: &dyn Fn(usize),
) -> Folded {
    let mut program = Program::default();
    for formula in formulas {
        program.add(formula);
    }
    let Program { tree, mut queries, members, comments } = program;
    let members = Bindings::new(members);
    let size = formulas.iter().map(|formula| formula.text.len()).sum();
    let mut evaluator = Evaluator::new(&tree, &members, size, is_reported, before_building);
    evaluator.cells = workbook;

    let mut calls = Vec::new();
    for (slot, query) in queries.iter().enumerate() {
        evaluator.complete(slot, FUEL_PER_QUERY + FUEL_PER_BYTE * query.span.range().len());
        settle_calls(&mut evaluator, &mut calls);
    }
    for (query, expr) in comments.code {
        let slot = evaluator.comment_slot(query, expr);
        evaluator.complete(slot, FUEL_PER_QUERY);
        settle_calls(&mut evaluator, &mut calls);
    }
    let variables = variables(&mut evaluator);
    let cells = cells(&mut evaluator);
    let names = names(&evaluator);
    for visit in &mut calls {
        visit.call.selected = std::mem::take(&mut evaluator.selections[visit.number]);
    }
    let unused = evaluator.texts.iter().filter(|(_, text)| !text.is_used.get());
    let loose = unused.map(|(context, unused)| (*context, unused.text.clone())).collect();
    for (query, used) in evaluator.references {
        queries[query].uses.push(used);
    }
    for (query, problem) in evaluator.problems {
        queries[query].problem.get_or_insert(problem);
    }
    let calls = most_informed(calls, !evaluator.is_out_of_row_fuel);
    Folded {
        queries,
        calls,
        variables,
        cells,
        names,
        tabulated: evaluator.tabulated,
        range_names: evaluator.range_names,
        loose,
        comments: comments.texts,
    }
}

/// One visit of a call, with its arguments worked out.
struct Visit {
    number: usize,
    expr: ExprId,
    /// Whether it stands in one of the file's own functions, which was being applied.
    is_applied: bool,
    /// Whether that was for the row of a table.
    is_for_row: bool,
    call: Call,
}

/// A call in a function is visited once with unknown parameters and once for each use. The first
/// visit only counts where there is no use, or where the uses for rows may have been cut short.
fn most_informed(mut visits: Vec<Visit>, are_rows_whole: bool) -> Vec<Call> {
    let live_uses = visits.iter().filter(|visit| visit.is_applied && !visit.call.context.commented);
    let whole_uses = live_uses.filter(|visit| are_rows_whole || !visit.is_for_row);
    let applied: HashSet<_> = whole_uses.map(|visit| visit.expr).collect();
    visits.retain(|visit| visit.is_applied || !applied.contains(&visit.expr));
    let mut calls: Vec<_> = visits.into_iter().map(|visit| visit.call).collect();
    calls.sort_by_cached_key(|call| {
        (call.context.commented, call.context.query, call.function.span().start)
    });
    calls
}

fn settle_calls(evaluator: &mut Evaluator<'_>, visits: &mut Vec<Visit>) {
    while let Some(pending) = evaluator.calls.pop() {
        evaluator.frame = pending.frame;
        let arguments =
            pending.arguments.iter().map(|value| argument(evaluator, value, 0)).collect();
        let call = Call {
            function: pending.function,
            context: pending.frame.context,
            arguments,
            selected: Vec::new(),
        };
        visits.push(Visit {
            number: pending.number,
            expr: pending.expr,
            is_applied: pending.frame.calls > 0 || pending.frame.is_for_row,
            is_for_row: pending.frame.is_for_row,
            call,
        });
    }
}

fn argument(evaluator: &mut Evaluator<'_>, value: &Value, depth: usize) -> Argument {
    // The text will be parsed once for every call that receives it. A literal of any length fits.
    let text_cost = value.text().map_or(0, |text| text.len().min(LONGEST_TEXT / 2));
    if depth > DEEPEST_ARGUMENT || !evaluator.spend(FUEL_PER_ARGUMENT + text_cost) {
        return Argument::Unknown;
    }
    value.mark_used();
    match value {
        Value::Text(built) if built.is_fetched => {
            Argument::Either(vec![Argument::Text(built.text.clone()), Argument::Fetched])
        }
        Value::Text(built) => Argument::Text(built.text.clone()),
        Value::Scalar(text) | Value::Range(text) => Argument::Text(text.clone()),
        Value::Record(fields) => {
            let fields =
                fields.iter().map(|(name, slot)| (name.clone(), inner(evaluator, *slot, depth)));
            Argument::Record(fields.collect())
        }
        Value::List(items) => {
            Argument::List(items.iter().map(|&slot| inner(evaluator, slot, depth)).collect())
        }
        Value::Either(values) => {
            Argument::Either(values.iter().map(|value| argument(evaluator, value, depth)).collect())
        }
        other if other.is_fetched() => Argument::Fetched,
        _ => Argument::Unknown,
    }
}

/// A field or an item of an argument at `depth`.
fn inner(evaluator: &mut Evaluator<'_>, slot: SlotId, depth: usize) -> Argument {
    let value = evaluator.force(slot);
    argument(evaluator, &value, depth + 1)
}

fn variables(evaluator: &mut Evaluator<'_>) -> Vec<Variable> {
    let mut found = Vec::new();
    for slot in 0..evaluator.slots.len() {
        let Some(name) = evaluator.slots[slot].name.clone() else { continue };
        let context = evaluator.slots[slot].frame.context;
        let has_read_cell = evaluator.slots[slot].has_read_cell;
        for value in possible_values(evaluator, slot) {
            let Value::Text(built) = value else { continue };
            let length = built.text.len();
            if length < LONG_VARIABLE || (length <= LONGEST_VARIABLE && evaluator.spend(length)) {
                found.push(Variable {
                    context,
                    name: Rc::clone(&name),
                    value: built.text.clone(),
                    has_read_cell,
                });
            }
        }
    }
    found
}

fn cells(evaluator: &mut Evaluator<'_>) -> Vec<Variable> {
    let mut found = Vec::new();
    for (context, row) in std::mem::take(&mut evaluator.written_rows) {
        let mut previous = None;
        for (column, slot) in row {
            let text =
                evaluator.force(slot).text().filter(|text| text.len() < LONG_VARIABLE).cloned();
            if let Some(value) = text.as_ref().filter(|text| text.len() >= SHORTEST_KEY) {
                let named =
                    |name| Variable { context, name, value: Rc::clone(value), has_read_cell: true };
                found.extend([column].into_iter().chain(previous).map(named));
            }
            previous = text;
        }
    }
    found
}

fn names(evaluator: &Evaluator<'_>) -> Vec<(Context, Rc<Text>)> {
    let written =
        evaluator.slots.iter().filter(|slot| slot.frame.calls == 0 && !slot.frame.is_for_row);
    let names = written.filter_map(|slot| Some((slot.frame.context, slot.name.as_ref()?)));
    names
        .filter(|(_, name)| may_hold_secret(name))
        .map(|(context, name)| (context, Rc::clone(name)))
        .collect()
}

fn may_hold_secret(name: &str) -> bool {
    name.contains('=') || (name.len() >= SHORTEST_TOKEN && !name.contains(' '))
}

/// A slot's values, with those that a parameter's `meta` record offers beside its current one.
fn possible_values(evaluator: &mut Evaluator<'_>, slot: SlotId) -> Vec<Value> {
    let mut values = evaluator.slots[slot].value.alternatives().to_vec();
    if let Some(record) = evaluator.slots[slot].metadata.clone() {
        values.push(evaluator.field(&record, "DefaultValue"));
        // Any number of parameters may share one list, so each pays for it.
        if let Value::List(items) = evaluator.field(&record, "List")
            && evaluator.spend(items.len() * FUEL_PER_SUGGESTION)
        {
            values.extend(items.iter().map(|&item| evaluator.force(item)));
        }
    }
    values
}
