//! The JSON of Power BI and Analysis Services: models (.bim, DataModelSchema), pending query
//! edits (UnappliedChanges), live connections (Connections) and .pbids files.

use connlint_model::{Format, Formula, RawItem, Scope};
use connlint_source::Text;
use connlint_syntax::json::{Json, Value};

use super::data_source::{data_source, partition};
use super::earlier::earlier_formulas;
use crate::head::Head;
use crate::reader::{Holds, Input, Output, Reader, Services};

const PART_NAMES: [&str; 3] = ["datamodelschema", "unappliedchanges", "unappliedchanges.json"];
/// The formulas of incremental refresh.
const POLICY_FORMULAS: [&str; 2] = ["sourceExpression", "pollingExpression"];
/// Each model is folded with a budget of its own, so their number must have a bound.
const MOST_MODELS: usize = 1024;
const TOO_MANY_MODELS: &str =
    "the script has more than 1,024 models, and the later ones were not read";

pub(crate) struct ModelJson;

impl Reader for ModelJson {
    fn extensions(&self) -> &'static [&'static str] {
        &["bim", "pbids"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        if head.is_named(&["bim", "pbids"]) || PART_NAMES.contains(&head.name.as_str()) {
            return head.text().starts_with(['{', '/'])
                || has_key(head, "compatibilityLevel")
                || has_key(head, "connections");
        }
        head.text().starts_with('{') && (is_model(head) || is_connection_list(head))
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let json = Json::parse(text.as_slice());
        let mut output = match json.root() {
            Some(root) => input.text_output(format(root, input.is_file), &text),
            None => input.no_output(),
        };
        output.damaged(json.damage);
        let Some(root) = json.root() else { return output };
        for connection in root.each("connections") {
            output.add(source(connection, &input.stem()));
        }
        // A deployment script wraps the model in a command.
        let mut models = json.values().filter(|value| is_filled_model(*value));
        for model in models.by_ref().take(MOST_MODELS) {
            read_model(model, &mut output);
        }
        output.damaged(models.next().map(|_| TOO_MANY_MODELS));
        read_pending_queries(root, &mut output);
        output
    }
}

fn has_key(head: &Head<'_>, key: &str) -> bool {
    head.mentions(&format!("\"{key}\""))
}

fn is_model(head: &Head<'_>) -> bool {
    has_key(head, "compatibilityLevel") && has_key(head, "model")
}

/// Other things may be called `model` too, such as a column in an annotation.
fn is_filled_model(value: Value<'_>) -> bool {
    value.has_key("model") && value.children().next().is_some()
}

fn is_connection_list(head: &Head<'_>) -> bool {
    let is_pbids = || has_key(head, "protocol") && has_key(head, "details");
    let is_live = || {
        has_key(head, "ConnectionString")
            && (head.name == "connections" || has_key(head, "ConnectionType"))
    };
    has_key(head, "connections") && (is_pbids() || is_live())
}

fn format(root: Value<'_>, is_file: bool) -> Format {
    match root.each("connections").next() {
        Some(first) if first.get("details").is_some() => Format::Pbids,
        None if is_file && root.get("queries").is_none() => Format::Tmsl,
        _ => Format::PowerBi,
    }
}

fn name(object: Value<'_>) -> String {
    object.text("name").unwrap_or_default().to_string()
}

/// The member `key` of `object`, as a formula that goes by the name of `owner`.
fn formula(owner: Value<'_>, object: Value<'_>, key: &str) -> Option<Formula> {
    object.text(key).map(|text| Formula { name: name(owner), text })
}

fn source(object: Value<'_>, default_name: &str) -> RawItem {
    let name = object.text("name").unwrap_or_else(|| Text::derived(default_name, object.span()));
    let members = object
        .children()
        .filter(|member| !member.has_key("annotations") && !member.has_key("name"));
    let leaves = members.flat_map(|member| member.descendants().chain([member]));
    data_source(object.span(), name, leaves.filter_map(Value::pair).collect())
}

fn read_model(model: Value<'_>, output: &mut Output) {
    for object in model.each("dataSources") {
        output.add(source(object, ""));
    }
    let shared = model
        .each("expressions")
        .filter_map(|expression| formula(expression, expression, "expression"));
    let mut formulas: Vec<_> = shared.collect();
    for table in model.each("tables") {
        for source in table.each("partitions").filter_map(|partition| partition.get("source")) {
            if source.text("type").is_some_and(|kind| kind.eq_ignore_ascii_case("m")) {
                formulas.extend(formula(table, source, "expression"));
            } else if let Some(sql) = source.text("query") {
                output.add(partition(&name(table), sql));
            }
        }
        if let Some(policy) = table.get("refreshPolicy") {
            formulas
                .extend(POLICY_FORMULAS.into_iter().filter_map(|key| formula(table, policy, key)));
        }
    }
    if !formulas.is_empty() {
        output.holds = Holds::Queries;
    }
    output.add_queries(Scope::Own, formulas);
}

fn read_pending_queries(root: Value<'_>, output: &mut Output) {
    output.add_queries(
        Scope::Own,
        root.each("queries").filter_map(|query| formula(query, query, "text")),
    );
    let loaded = root
        .each("queries")
        .filter_map(|query| formula(query, query, "lastLoadedAsTableFormulaText"));
    output.add_queries(
        Scope::Cache,
        loaded.flat_map(|json| earlier_formulas(json.text.as_slice(), &json.name)),
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{read, recognises};

    #[test]
    fn a_partition_is_m_or_sql_and_goes_by_its_table() {
        let model = r#"{"model": {"tables": [{"name": "T", "partitions": [
            {"source": {"type": "m", "expression": ["1"]}}, {"source": {"query": "SELECT 1"}}]}]}}"#;
        assert_eq!(
            read(&ModelJson, "a.bim", model).described(),
            ["Label(T)", "Sql(SELECT 1)", "query T: 1"]
        );
    }

    #[test]
    fn an_impersonation_password_is_not_the_logins() {
        let model =
            r#"{"model": {"dataSources": [{"name": "S", "account": "u", "password": "p"}]}}"#;
        assert_eq!(
            read(&ModelJson, "a.bim", model).described()[2],
            "Unused(Account(u), Value(password=p))"
        );
    }

    #[test]
    fn other_json_needs_the_keys_of_a_model() {
        assert!(recognises(&ModelJson, "a.json", r#"{"compatibilityLevel": 1, "model": {}}"#));
        assert!(!recognises(&ModelJson, "a.json", r#"{"connections": [], "model": {}}"#));
    }

    #[test]
    fn every_model_of_a_script_is_read_or_the_rest_is_mentioned() {
        let script =
            |count| format!("[{}]", vec![r#"{"model": {"dataSources": [{}]}}"#; count].join(","));
        let [whole, cut] =
            [MOST_MODELS, MOST_MODELS + 1].map(|count| read(&ModelJson, "a.bim", script(count)));
        assert_eq!((whole.content.items.len(), whole.reason()), (MOST_MODELS, String::new()));
        assert_eq!(cut.reason(), TOO_MANY_MODELS);
    }
}
