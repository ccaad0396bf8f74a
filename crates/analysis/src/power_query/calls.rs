//! What one call of a data-access function says.

use std::collections::BTreeSet;

use connlint_model::{Action, Code, Fact, Origin, Role, known_name};
use connlint_source::{Pair, Text};
use connlint_syntax::m::{Argument, Call};
use connlint_syntax::url;

use super::signatures::{Parameter, lists_databases, signature};
use crate::draft::Draft;
use crate::{address, connection_string, literal, sql, value};

/// How many connections the call may make: a condition can choose among addresses.
pub(super) fn outcomes(call: &Call) -> usize {
    let addresses = call.arguments.first().map(alternatives).unwrap_or_default();
    addresses.into_iter().filter(|address| is_known(address)).count().max(1)
}

/// The databases that the queries go on to, where the call lists a server's.
pub(super) fn selected_databases(call: &Call) -> BTreeSet<String> {
    let selected = call.selected.iter().filter(|_| lists_databases(&call.function));
    selected.filter_map(|name| known_name(name.as_slice())).collect()
}

/// Whether the call opens a data source, rather than using one that is open.
pub(super) fn is_connection(call: &Call) -> bool {
    let first = signature(&call.function).and_then(<[_]>::first);
    !matches!(first, Some(Parameter::Other | Parameter::Code | Parameter::Script(_)))
}

/// The Python or R that the call runs, with each text that it may be.
pub(super) fn scripts(call: &Call) -> Vec<Code> {
    let Some([Parameter::Script(language), ..]) = signature(&call.function) else {
        return Vec::new();
    };
    let texts = call
        .arguments
        .first()
        .map(alternatives)
        .unwrap_or_default()
        .into_iter()
        .filter_map(as_text);
    texts.map(|text| Code::new(*language, text.clone())).collect()
}

/// Reads the call with the address of that number among its [`outcomes`].
pub(super) fn read(draft: &mut Draft<'_>, call: &Call, outcome: usize) {
    let parameters = signature(&call.function).unwrap_or_default();
    for (index, argument) in call.arguments.iter().enumerate() {
        let parameter = parameters.get(index).copied().unwrap_or(Parameter::Other);
        let mut values = alternatives(argument);
        if index == 0 {
            let (known, unknown): (Vec<_>, _) =
                values.into_iter().partition(|value| is_known(value));
            draft.connection.is_computed |= known.is_empty();
            values = known.get(outcome).copied().into_iter().chain(unknown).collect();
        }
        // Every other value is checked too. The first is read last, and so is the one listed.
        for value in values.into_iter().rev() {
            read_argument(draft, call, parameter, value);
        }
    }
    draft.connection.provider.get_or_insert_with(|| call.function.to_string());
}

fn is_known(argument: &Argument) -> bool {
    !matches!(argument, Argument::Unknown | Argument::Fetched)
}

fn alternatives(argument: &Argument) -> Vec<&Argument> {
    match argument {
        Argument::Either(all) => all.iter().flat_map(alternatives).collect(),
        single => vec![single],
    }
}

fn read_argument(draft: &mut Draft<'_>, call: &Call, parameter: Parameter, argument: &Argument) {
    match (parameter, argument) {
        (_, Argument::Text(text)) => read_text(draft, parameter, text),
        (Parameter::Connection(dialect), Argument::Record(_)) => {
            connection_string::read_pairs(draft, &pairs(argument), dialect)
        }
        (Parameter::Code, Argument::Fetched) => {
            draft.state(call.function.span(), Fact::Command(Action::EvaluateFetched))
        }
        // OData.Feed takes its options in the place of the headers too.
        (Parameter::Headers | Parameter::Options, Argument::Record(fields)) => {
            let origin =
                if parameter == Parameter::Headers { Origin::Header } else { Origin::Parameter };
            for (key, field) in fields {
                for value in alternatives(field) {
                    read_option(draft, key, value, origin);
                }
            }
        }
        _ => read_anything(draft, argument),
    }
}

fn read_text(draft: &mut Draft<'_>, parameter: Parameter, text: &Text) {
    let text = text.as_slice();
    match parameter {
        Parameter::Server => address::read_server(draft, text),
        Parameter::Database => {
            draft.connection.database = known_name(text);
            draft.connection.is_computed |= text.has_gap();
        }
        Parameter::Provider => draft.connection.provider = known_name(text),
        Parameter::Connection(dialect) => connection_string::read(draft, text, Some(dialect)),
        Parameter::Url => address::read_url(draft, text, Role::Data),
        Parameter::Unknown if url::is_absolute(text) => address::read_url(draft, text, Role::Data),
        Parameter::Path => address::read_file(draft, text),
        // It is read as a [script](scripts) of its own.
        Parameter::Script(_) => {
            draft.nesting.is_superseded = true;
            literal::read(draft, text);
            draft.nesting.is_superseded = false;
        }
        Parameter::Sql => sql::read(draft, text),
        Parameter::Code => {
            let between_quotes = text.split('"').skip(1).step_by(2);
            between_quotes.for_each(|inner| literal::read(draft, inner));
        }
        Parameter::Unknown | Parameter::Headers | Parameter::Options | Parameter::Other => {
            literal::read(draft, text)
        }
    }
}

/// `origin` is for a field that is none of the library's options.
fn read_option(draft: &mut Draft<'_>, key: &Text, option: &Argument, origin: Origin) {
    match (key.as_str(), option) {
        ("Headers", Argument::Record(_)) => {
            value::read_group(draft, &pairs(option), Origin::Header)
        }
        ("Query", Argument::Record(_)) => {
            value::read_group(draft, &pairs(option), Origin::Parameter)
        }
        ("Query", Argument::Text(text)) => sql::read(draft, text.as_slice()),
        ("RelativePath", Argument::Text(path)) => {
            address::read_relative(draft, path.as_slice(), Origin::Parameter)
        }
        ("Content", Argument::Text(body)) => value::read_body(draft, body.as_slice()),
        ("CredentialConnectionString", Argument::Text(text)) => {
            connection_string::read(draft, text.as_slice(), None)
        }
        (_, Argument::Text(text)) => value::read(draft, key.as_slice(), text.as_slice(), origin),
        _ => read_anything(draft, option),
    }
}

fn read_anything(draft: &mut Draft<'_>, argument: &Argument) {
    match argument {
        Argument::Text(text) => literal::read(draft, text.as_slice()),
        Argument::Record(_) => value::read_group(draft, &pairs(argument), Origin::Parameter),
        Argument::List(items) | Argument::Either(items) => {
            items.iter().for_each(|item| read_anything(draft, item))
        }
        Argument::Unknown | Argument::Fetched => {}
    }
}

/// A record's fields, with a pair for each text that a field may be.
fn pairs(record: &Argument) -> Vec<Pair> {
    let Argument::Record(fields) = record else { return Vec::new() };
    let mut found = Vec::new();
    for (key, field) in fields {
        let pair = |value: &Text| Pair::new(Text::clone(key), value.clone());
        for value in alternatives(field) {
            match value {
                Argument::Text(text) => found.push(pair(text)),
                Argument::List(items) => found.extend(items.iter().filter_map(as_text).map(pair)),
                Argument::Record(_) => found.extend(pairs(value)),
                _ => found.push(pair(&Text::gap(key.span()))),
            }
        }
    }
    found
}

fn as_text(argument: &Argument) -> Option<&Text> {
    match argument {
        Argument::Text(text) => Some(text),
        _ => None,
    }
}
