//! Runs the evaluator over a set of sources and gathers what it met.

use std::collections::HashSet;
use std::rc::Rc;

use super::document::Program;
use super::evaluate::Evaluator;
use super::tree::Bindings;
use super::value::Value;
use super::{Analysis, Argument, Call, Context, Source};
use crate::Text;

const DEEPEST_ARGUMENT: usize = 6;

/// The sources share one scope, like the queries of one workbook. `is_reported` picks the
/// library functions whose calls are listed; their results count as fetched.
pub fn analyse(sources: &[Source], is_reported: fn(&str) -> bool) -> Analysis {
    let mut program = Program::default();
    sources.iter().for_each(|source| program.add(source));
    let Program { tree, mut queries, members, comments, commented } = program;
    let members = Bindings::new(
        members.into_iter().map(|(name, expr)| (Some(Rc::new(name)), Some(expr))).collect(),
    );
    let size = sources.iter().map(|source| source.text.len()).sum();
    let mut evaluator = Evaluator::new(&tree, &members, size, is_reported);

    let mut calls = Vec::new();
    for (index, query) in queries.iter().enumerate() {
        evaluator.complete(index, 2048 + 16 * query.range.len());
        settle_calls(&mut evaluator, &mut calls);
    }
    for (query, expr) in commented {
        let slot = evaluator.comment_slot(query, expr);
        evaluator.complete(slot, 2048);
        settle_calls(&mut evaluator, &mut calls);
    }
    // A call in a function is seen once with unknown parameters and once for each use.
    let applied: HashSet<_> =
        calls.iter().filter(|c| c.1 && !c.2.context.commented).map(|c| c.0).collect();
    calls.retain(|(expr, in_use, _)| *in_use || !applied.contains(expr));
    let mut calls: Vec<Call> = calls.into_iter().map(|(.., call)| call).collect();
    calls.sort_by_key(|call| (call.context.commented, call.context.query, call.function.start()));

    let variables = variables(&mut evaluator);
    let unused = evaluator.texts.iter().filter(|(_, folded)| !folded.used.get());
    let loose = unused.map(|(context, folded)| (*context, folded.text.clone())).collect();
    for (query, used) in evaluator.references {
        queries[query].uses.push(used);
    }
    for (query, problem) in evaluator.problems {
        queries[query].problem.get_or_insert(problem);
    }
    Analysis { queries, calls, variables, loose, comments }
}

fn settle_calls(evaluator: &mut Evaluator<'_>, settled: &mut Vec<(usize, bool, Call)>) {
    while let Some(call) = evaluator.calls.pop() {
        evaluator.frame = call.frame;
        let arguments = call.arguments.iter().map(|value| argument(evaluator, value, 0)).collect();
        let settled_call = Call { function: call.function, context: call.frame.context, arguments };
        settled.push((call.expr, call.frame.calls > 0, settled_call));
    }
}

fn argument(evaluator: &mut Evaluator<'_>, value: &Value, depth: usize) -> Argument {
    // The reader will parse the text once for every call that receives it.
    if depth > DEEPEST_ARGUMENT
        || !evaluator.spend(64 + value.text().map_or(0, |text| text.len().min(1 << 19)))
    {
        return Argument::Unknown;
    }
    value.mark_used();
    let mut inner = |slot| {
        let value = evaluator.force(slot);
        argument(evaluator, &value, depth + 1)
    };
    match value {
        Value::Text(folded) if folded.fetched => {
            Argument::Either(vec![Argument::Text(folded.text.clone()), Argument::Fetched])
        }
        Value::Text(folded) => Argument::Text(folded.text.clone()),
        Value::Scalar(text) => Argument::Text(text.clone()),
        Value::Record(fields) => {
            Argument::Record(fields.iter().map(|(key, slot)| (key.clone(), inner(*slot))).collect())
        }
        Value::List(items) => Argument::List(items.iter().map(|&slot| inner(slot)).collect()),
        Value::Either(values) => {
            Argument::Either(values.iter().map(|value| argument(evaluator, value, depth)).collect())
        }
        Value::Fetched => Argument::Fetched,
        Value::Unknown | Value::Null | Value::Function(..) => Argument::Unknown,
    }
}

fn variables(evaluator: &mut Evaluator<'_>) -> Vec<(Context, Text, Rc<Text>)> {
    let mut found = Vec::new();
    for index in 0..evaluator.slots.len() {
        let slot = &evaluator.slots[index];
        let (Some(name), frame) = (slot.name.clone(), slot.frame) else { continue };
        let mut values = slot.value.alternatives().to_vec();
        if let Some(record) = slot.suggestions.clone() {
            values.push(evaluator.field(&record, "DefaultValue"));
            if let Value::List(items) = evaluator.field(&record, "List") {
                values.extend(items.iter().take(64).map(|&item| evaluator.force(item)));
            }
        }
        for value in values {
            // No secret is this long, and one long text may have any number of names.
            if let Value::Text(folded) = value
                && folded.text.len() <= 16 * 1024
                && (folded.text.len() < 256 || evaluator.spend(folded.text.len()))
            {
                found.push((frame.context, Text::clone(&name), folded.text.clone()));
            }
        }
    }
    found
}
