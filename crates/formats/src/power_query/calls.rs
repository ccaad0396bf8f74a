//! M's data-access functions, and what each of their arguments is.

use connlint_model::{Action, Fact, Origin, Role};
use connlint_syntax::connection_string::Dialect;
use connlint_syntax::m::{Argument, Call};
use connlint_syntax::{Pair, Text, url};

use crate::facts::{ItemBuilder, known};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Parameter {
    Server,
    Database,
    Provider,
    /// As text or as a record.
    Connection(Dialect),
    Url,
    /// The first argument of a connector that we do not know. Unless it is a URL, it may be a key.
    Unknown,
    Headers,
    Options,
    Sql,
    /// M to be evaluated.
    Code,
    Other,
}

use Parameter::{
    Code, Connection, Database, Headers, Options, Other, Provider, Server, Sql, Unknown, Url,
};

fn signature(function: &str) -> Option<&'static [Parameter]> {
    Some(match function.split_once('.')? {
        (
            "Sql" | "MySQL" | "PostgreSQL" | "DB2" | "Informix" | "Sybase" | "AnalysisServices"
            | "AmazonRedshift" | "Vertica",
            "Database",
        ) => &[Server, Database, Options],
        ("Oracle" | "Teradata" | "SapHana" | "Impala" | "CommonDataService", "Database")
        | ("Sql" | "AnalysisServices", "Databases") => &[Server, Options],
        ("Snowflake", "Databases") | ("Databricks", "Catalogs" | "Contents") => {
            &[Server, Other, Options]
        }
        ("Odbc", "DataSource") => &[Connection(Dialect::Odbc), Options],
        ("Odbc", "Query") => &[Connection(Dialect::Odbc), Sql, Options],
        ("OleDb", "DataSource") => &[Connection(Dialect::OleDb), Options],
        ("OleDb", "Query") => &[Connection(Dialect::OleDb), Sql, Options],
        ("AdoDotNet", "DataSource") => &[Provider, Connection(Dialect::OleDb), Options],
        ("AdoDotNet", "Query") => &[Provider, Connection(Dialect::OleDb), Sql, Options],
        ("Web", "Contents" | "Headers" | "BrowserContents")
        | ("SharePoint", "Files" | "Contents" | "Tables")
        | ("Salesforce", "Data" | "Reports")
        | ("File" | "Folder", "Contents" | "Files") => &[Url, Options],
        ("OData", "Feed") => &[Url, Headers, Options],
        ("AzureStorage", "Blobs" | "Tables" | "BlobContents" | "DataLake" | "DataLakeContents") => {
            &[Server, Options]
        }
        ("Value", "NativeQuery") => &[Other, Sql, Options, Options],
        ("Expression", "Evaluate") => &[Code],
        // These only parse what another function has fetched.
        ("Access" | "Xml" | "Pdf" | "Html" | "Excel", _) => return None,
        (
            _,
            "Contents" | "Database" | "Databases" | "DataSource" | "Feed" | "Tables" | "Catalogs"
            | "Cubes" | "Dataflows" | "Domains",
        ) => &[Unknown],
        _ => return None,
    })
}

pub(super) fn is_reported(function: &str) -> bool {
    signature(function).is_some()
}

/// How many connections the call may make: a condition can choose among addresses.
pub(super) fn outcomes(call: &Call) -> usize {
    let addresses = call.arguments.first().map(alternatives).unwrap_or_default();
    addresses.iter().filter(|address| is_known(address)).count().max(1)
}

fn is_known(argument: &Argument) -> bool {
    !matches!(argument, Argument::Unknown | Argument::Fetched)
}

pub(super) fn read(builder: &mut ItemBuilder, call: &Call, outcome: usize) {
    let parameters = signature(&call.function).unwrap_or_default();
    builder.item.is_connection = !matches!(parameters.first(), Some(Other | Code));
    for (index, argument) in call.arguments.iter().enumerate() {
        let parameter = parameters.get(index).copied().unwrap_or(Other);
        let mut values = alternatives(argument);
        if index == 0 {
            let (known, unknown): (Vec<_>, _) =
                values.into_iter().partition(|value| is_known(value));
            values = known.get(outcome).copied().into_iter().chain(unknown).collect();
        }
        // Every other value is checked too. The first is read last, and so is the one listed.
        values.into_iter().rev().for_each(|value| read_argument(builder, call, parameter, value));
    }
    builder.about().provider.get_or_insert_with(|| call.function.to_string());
}

fn alternatives(argument: &Argument) -> Vec<&Argument> {
    match argument {
        Argument::Either(all) => all.iter().flat_map(alternatives).collect(),
        single => vec![single],
    }
}

fn read_argument(
    builder: &mut ItemBuilder,
    call: &Call,
    parameter: Parameter,
    argument: &Argument,
) {
    match (parameter, argument) {
        (Server, Argument::Text(text)) => builder.server(text),
        (Database, Argument::Text(text)) => builder.about().database = known(text),
        (Provider, Argument::Text(text)) => builder.about().provider = known(text),
        (Connection(dialect), Argument::Text(text)) => {
            builder.connection_string(text, Some(dialect))
        }
        (Connection(dialect), Argument::Record(_)) => {
            builder.connection_pairs(&pairs(argument), dialect)
        }
        (Url, Argument::Text(text)) => builder.url(text, Role::Data),
        (Unknown, Argument::Text(text)) if url::parse(text).is_some() => {
            builder.url(text, Role::Data)
        }
        (Sql, Argument::Text(text)) => builder.sql(text),
        (Code, Argument::Fetched) => {
            builder.fact(call.function.start(), Fact::Command(Action::EvaluateFetched))
        }
        (Code, Argument::Text(code)) => {
            code.split('"').skip(1).step_by(2).for_each(|inner| builder.literal(&code.piece(inner)))
        }
        // OData.Feed takes its options in the place of the headers too.
        (Headers | Options, Argument::Record(fields)) => {
            let rest = if parameter == Headers { Origin::Header } else { Origin::Parameter };
            for (key, value) in fields {
                alternatives(value).into_iter().for_each(|value| option(builder, key, value, rest));
            }
        }
        _ => anything(builder, argument),
    }
}

fn option(builder: &mut ItemBuilder, key: &Text, value: &Argument, rest: Origin) {
    match (key.as_str(), value) {
        ("Headers", Argument::Record(_)) => builder.pairs(&pairs(value), Origin::Header),
        ("Query", Argument::Record(_)) => builder.pairs(&pairs(value), Origin::Parameter),
        ("Query", Argument::Text(sql)) => builder.sql(sql),
        ("RelativePath", Argument::Text(path)) => {
            builder.pairs(&url::query(path), Origin::Parameter)
        }
        ("Content", Argument::Text(body)) => builder.body(body),
        ("CredentialConnectionString", Argument::Text(text)) => {
            builder.connection_string(text, None)
        }
        (_, Argument::Text(text)) => builder.setting(key, text, rest),
        _ => anything(builder, value),
    }
}

/// A record's fields, with a pair for each text that a field may be.
fn pairs(record: &Argument) -> Vec<Pair> {
    let Argument::Record(fields) = record else { return Vec::new() };
    let mut found = Vec::new();
    for (key, field) in fields {
        for value in alternatives(field) {
            match value {
                Argument::Text(text) => found.push(Pair::new(Text::clone(key), Text::clone(text))),
                Argument::List(items) => found.extend(items.iter().filter_map(|item| match item {
                    Argument::Text(text) => Some(Pair::new(Text::clone(key), Text::clone(text))),
                    _ => None,
                })),
                Argument::Record(_) => found.extend(pairs(value)),
                _ => found.push(Pair::new(
                    Text::clone(key),
                    Text::new(connlint_syntax::UNKNOWN, key.start()),
                )),
            }
        }
    }
    found
}

fn anything(builder: &mut ItemBuilder, argument: &Argument) {
    match argument {
        Argument::Text(text) => builder.literal(text),
        Argument::Record(_) => builder.pairs(&pairs(argument), Origin::Parameter),
        Argument::List(items) | Argument::Either(items) => {
            items.iter().for_each(|item| anything(builder, item))
        }
        Argument::Unknown | Argument::Fetched => {}
    }
}
