//! The JSON of Power BI and Analysis Services: models (.bim, DataModelSchema), pending query
//! edits (UnappliedChanges), live connections (Connections) and .pbids files.

pub(crate) mod tmdl;

use connlint_model::{Authentication, DetailKind, Format, Origin, Role, keyword};
use connlint_syntax::json::{Document, Value};
use connlint_syntax::{Pair, Text, contains_ignore_case, encoding, m};

use crate::facts::{ItemBuilder, known};
use crate::{Head, Input, Reading, power_query};

pub(crate) fn is_data_model(head: &Head<'_>) -> bool {
    let signatures = ["This backup was created using", "STREAM_STORAGE_SIGNATURE"];
    head.name == "datamodel"
        && signatures.iter().any(|start| {
            encoding::decode_roughly(&head.bytes[..head.bytes.len().min(100)]).starts_with(start)
        })
}

pub(crate) fn detect_json(head: &Head<'_>) -> bool {
    let text = head.text();
    let has = |key: &str| contains_ignore_case(text, key);
    let named = head.is_named(&["bim", "pbids"])
        || matches!(&*head.name, "datamodelschema" | "unappliedchanges" | "unappliedchanges.json");
    if named {
        return text.starts_with(['{', '/'])
            || has("\"compatibilityLevel\"")
            || has("\"connections\"");
    }
    text.starts_with('{')
        && ((has("\"compatibilityLevel\"") && has("\"model\""))
            || (has("\"connections\"")
                && ((has("\"protocol\"") && has("\"details\""))
                    || (has("\"ConnectionString\"")
                        && (head.name == "connections" || has("\"ConnectionType\""))))))
}

pub(crate) fn read_json(reading: &mut Reading<'_>, input: &Input<'_>) {
    let text = input.text();
    let document = Document::parse(&text);
    reading.damaged(input.inside, document.damage);
    let Some(root) = document.root() else { return };
    let format = match root.each("connections").next() {
        Some(first) if first.get("details").is_some() => Format::Pbids,
        None if input.inside.is_empty() && root.get("queries").is_none() => Format::Tmsl,
        _ => Format::PowerBi,
    };
    let part = reading.part(input.inside, format, Some(&text));
    for connection in root.each("connections") {
        reading.add(part, data_source(connection, input.stem()));
    }
    // A deployment script wraps the model in a command.
    for model in document.values().filter(|value| value.has_key("model")).take(64) {
        read_model(reading, part, model);
    }
    let (mut queries, mut earlier) = (Vec::new(), Vec::new());
    for query in root.each("queries") {
        let name = name(query);
        query
            .text("lastLoadedAsTableFormulaText")
            .into_iter()
            .for_each(|json| earlier_formulas(&json, &name, &mut earlier));
        queries.extend(query.text("text").map(|text| m::Source { name, text }));
    }
    power_query::add_queries(reading, part, queries);
    if !earlier.is_empty() {
        let part = reading.part(input.inside, format, Some(&text));
        reading.document.parts[part].is_cache = true;
        power_query::add_queries(reading, part, earlier);
    }
}

fn name(object: Value<'_>) -> String {
    object.text("name").unwrap_or_default().to_string()
}

fn read_model(reading: &mut Reading<'_>, part: usize, model: Value<'_>) {
    for source in model.each("dataSources") {
        reading.add(part, data_source(source, ""));
    }
    let mut queries = Vec::new();
    let mut add = |name: String, text: Option<Text>| {
        queries.extend(text.map(|text| m::Source { name, text }))
    };
    model
        .each("expressions")
        .for_each(|expression| add(name(expression), expression.text("expression")));
    for table in model.each("tables") {
        for source in table.each("partitions").filter_map(|partition| partition.get("source")) {
            if source.text("type").is_some_and(|kind| kind.eq_ignore_ascii_case("m")) {
                add(name(table), source.text("expression"));
            } else if let Some(sql) = source.text("query") {
                reading.add(part, partition_sql(&name(table), &sql));
            }
        }
        if let Some(policy) = table.get("refreshPolicy") {
            ["sourceExpression", "pollingExpression"]
                .into_iter()
                .for_each(|key| add(name(table), policy.text(key)));
        }
    }
    reading.has_queries |= !queries.is_empty();
    power_query::add_queries(reading, part, queries);
}

fn partition_sql(table: &str, sql: &Text) -> ItemBuilder {
    let mut builder = ItemBuilder::new("table", sql.start());
    builder.about().name = known(table);
    builder.sql(sql);
    builder
}

/// The copy of a query, and of those it used, that Power BI keeps from its last load.
pub(crate) fn earlier_formulas(json: &Text, name: &str, out: &mut Vec<m::Source>) {
    let document = Document::parse(json);
    let Some(root) = document.root() else { return };
    out.extend(root.text("RootFormulaText").map(|text| m::Source { name: name.to_owned(), text }));
    let referenced = root.each("ReferencedQueriesFormulaText");
    out.extend(referenced.filter_map(|query| {
        Some(m::Source { name: query.key().to_string(), text: query.scalar()? })
    }));
}

fn data_source(object: Value<'_>, fallback_name: &str) -> ItemBuilder {
    let mut builder = ItemBuilder::connection(object.at());
    builder.name(&object.text("name").unwrap_or_else(|| Text::new(fallback_name, object.at())));
    let own = object
        .children()
        .filter(|member| !member.has_key("annotations") && !member.has_key("name"));
    let leaves = own.flat_map(|member| member.descendants().chain([member]));
    properties(
        &mut builder,
        &leaves.filter_map(|leaf| Some(Pair::new(leaf.key(), leaf.scalar()?))).collect::<Vec<_>>(),
    );
    builder
}

/// A data source's properties, at whatever depth: a provider's string, or a structured address
/// with a credential.
fn properties(builder: &mut ItemBuilder, pairs: &[Pair]) {
    let value =
        |word: &str| pairs.iter().find(|pair| keyword(&pair.key) == word).map(|pair| &pair.value);
    let (account, kind) = (value("account"), value("authenticationkind").map(|kind| keyword(kind)));
    let impersonates = account.is_some() && kind.is_none();
    for Pair { key, value, .. } in pairs {
        match keyword(key).as_str() {
            "connectionstring" => builder.connection_string(value, None),
            "server" | "host" => builder.server(value),
            "url" => builder.url(value, Role::Data),
            "database" => builder.about().database = known(value),
            "protocol" | "provider" => builder.about().provider = known(value),
            "username" => builder.user(value),
            "query" => builder.sql(value),
            "account" => builder.detail(value.start(), DetailKind::Author, value),
            "description" => builder.note(value),
            // This one is the Windows account's, not the login's in the string.
            "password" if impersonates => builder.aside(|aside| {
                aside.about().user = account.and_then(|account| known(account));
                aside.setting(key, value, Origin::Element);
            }),
            "key" if kind.is_some() => {
                builder.setting(&Text::new("AccountKey", key.start()), value, Origin::Element)
            }
            _ => builder.setting(key, value, Origin::Element),
        }
    }
    match kind.as_deref() {
        Some("windows" | "serviceaccount") => builder.integrated = true,
        Some("key" | "oauth2") => builder.about().authentication = Some(Authentication::Token),
        _ => {}
    }
}
