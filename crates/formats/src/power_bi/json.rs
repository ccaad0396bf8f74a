//! The JSON of Power BI and Analysis Services: models (.bim, DataModelSchema), scripts, dataflows,
//! pending query edits (UnappliedChanges), live connections (Connections, .pbir) and .pbids files.

use connlint_model::{Flag, Format, Fragment, Scope, file_name};
use connlint_syntax::json::{Json, Value};

use super::command::{self, COMMANDS};
use super::earlier::earlier_formulas;
use super::objects::{Objects, formula, name};
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

const EXTENSIONS: &[&str] = &["bim", "pbids", "pbir", "tmsl"];
const PART_NAMES: [&str; 3] = ["datamodelschema", "unappliedchanges", "unappliedchanges.json"];
/// What Tabular Editor calls a model whose other objects lie in folders beside it.
const FOLDER_MODEL: &str = "database.json";
/// Where a dataflow has its queries.
const DATAFLOW_KEY: &str = "pbi:mashup";
/// Each model is folded with a budget of its own, so their number must have a bound.
const MOST_MODELS: usize = 1024;
const TOO_MANY_MODELS: &str =
    "the script has more than 1,024 models, and the later ones were not read";

pub(crate) struct ModelJson;

impl Reader for ModelJson {
    fn extensions(&self) -> &'static [&'static str] {
        EXTENSIONS
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        let may_be_json = head.text().starts_with(['{', '/']);
        if head.is_named(EXTENSIONS) || PART_NAMES.contains(&head.name.as_str()) {
            return may_be_json
                || head.has_json_key("compatibilityLevel")
                || head.has_json_key("connections");
        }
        let signs = [is_model, is_connection_list, is_script, is_dataflow, is_report_definition];
        (may_be_json && head.is_named(&["xmla"]))
            || (head.may_be_json_object() && signs.iter().any(|is| is(head)))
    }

    /// A dataflow's entities may come before its queries.
    fn needs_long_head(&self, head: &Head<'_>) -> bool {
        head.may_be_json_object() && (head.name == "model.json" || head.mentions("\"LocalEntity\""))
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
        loose_objects(root, &input.stem()).write(Scope::Own, &mut output);
        // A deployment script wraps the model in a command.
        let mut models = json.values().filter(|value| is_filled_model(*value));
        for model in models.by_ref().take(MOST_MODELS) {
            read_model(model, input, &mut output);
        }
        output.damaged(models.next().map(|_| TOO_MANY_MODELS));
        read_pending_queries(root, &mut output);
        output
    }
}

fn is_model(head: &Head<'_>) -> bool {
    head.has_json_key("compatibilityLevel") && head.has_json_key("model")
}

fn is_connection_list(head: &Head<'_>) -> bool {
    let is_pbids = || head.has_json_key("protocol") && head.has_json_key("details");
    let is_live = || {
        head.has_json_key("ConnectionString")
            && (head.name == "connections" || head.has_json_key("ConnectionType"))
    };
    head.has_json_key("connections") && (is_pbids() || is_live())
}

/// It opens with a command, and each command names its database.
fn is_script(head: &Head<'_>) -> bool {
    let first_key = head.text().split('"').nth(1).unwrap_or_default();
    COMMANDS.contains(&first_key) && head.has_json_key("database")
}

fn is_dataflow(head: &Head<'_>) -> bool {
    head.has_json_key(DATAFLOW_KEY) || head.has_json_key("pbi:refreshPolicy")
}

fn is_report_definition(head: &Head<'_>) -> bool {
    head.has_json_key("datasetReference") && head.has_json_key("byConnection")
}

/// Other things may be called `model` too, such as a column in an annotation.
fn is_filled_model(value: Value<'_>) -> bool {
    value.has_key("model") && value.children().next().is_some()
}

fn format(root: Value<'_>, is_file: bool) -> Format {
    let is_power_bi =
        ["queries", DATAFLOW_KEY, "datasetReference"].iter().any(|key| root.get(key).is_some());
    match root.each("connections").next() {
        Some(first) if first.get("details").is_some() => Format::Pbids,
        None if is_file && !is_power_bi => Format::Tmsl,
        _ => Format::PowerBi,
    }
}

/// What stands outside any model.
fn loose_objects(root: Value<'_>, stem: &str) -> Objects {
    let mut objects = command::read(root);
    let live_model =
        root.get("datasetReference").and_then(|reference| reference.get("byConnection"));
    for connection in root
        .each("connections")
        .chain(live_model.filter(|live| live.get("connectionString").is_some()))
    {
        objects.add_source(connection, stem);
    }
    objects
        .formulas
        .extend(root.get(DATAFLOW_KEY).and_then(|mashup| formula(stem, mashup, "document")));
    objects
}

fn read_model(model: Value<'_>, input: &Input<'_, '_>, output: &mut Output) {
    let mut objects = Objects::default();
    objects.add_model(model);
    // In a template, Power BI gives the model a data source for each that its queries have.
    for item in objects.items.iter_mut().filter(|item| item.is_connection && !input.is_file) {
        item.fragments.push(Fragment::Flag(Flag::MayRestate));
    }
    let is_in_folder = file_name(input.name).eq_ignore_ascii_case(FOLDER_MODEL);
    objects.write(if is_in_folder { Scope::Unit } else { Scope::Own }, output);
}

fn read_pending_queries(root: Value<'_>, output: &mut Output) {
    let member =
        |key| root.each("queries").filter_map(move |query| formula(&name(query), query, key));
    output.add_queries(Scope::Own, member("text"));
    let loaded = member("lastLoadedAsTableFormulaText");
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

    #[test]
    fn a_script_is_read_whichever_object_its_commands_are_about() {
        let script = r#"{"sequence": {"operations": [
        {"createOrReplace": {"object": {"database": "D", "dataSource": "S"}, "dataSource": {"connectionString": "a=1"}}},
        {"create": {"parentObject": {"table": "T"}, "partition": {"source": {"type": "m", "expression": "1"}}}},
        {"alter": {"table": {"name": "U", "partitions": [{"source": {"query": "q"}}]}}},
        {"refresh": {"overrides": [{"dataSources": [{"originalObject": {"dataSource": "O"}, "connectionString": "b=2"}]}]}},
        {"backup": {"database": "D", "password": "p"}}, {"synchronize": {"source": "c=3"}}]}}"#;
        assert!(
            recognises(&ModelJson, "a.json", script)
                && !recognises(&ModelJson, "a.json", r#"{"create": {}}"#)
        );
        assert_eq!(
            read(&ModelJson, "a.json", script).described(),
            [
                "Name(S)",
                "ConnectionString(a=1)",
                "Label(U)",
                "Sql(q)",
                "Name(O)",
                "ConnectionString(b=2)",
                "Password(p)",
                "ConnectionString(c=3)",
                "query T: 1"
            ]
        );
    }

    #[test]
    fn a_dataflow_has_a_section_and_a_report_its_live_connection() {
        let dataflow = r#"{"pbi:mashup": {"document": "section S;"}}"#;
        let report = r#"{"datasetReference": {"byPath": null, "byConnection": {"connectionString": "a=1"}}}"#;
        assert!([dataflow, report].iter().all(|text| recognises(&ModelJson, "a.json", text)));
        assert_eq!(read(&ModelJson, "a.json", dataflow).described(), ["query a: section S;"]);
        assert_eq!(
            read(&ModelJson, "a.pbir", report).described(),
            ["Name(a)", "ConnectionString(a=1)"]
        );
    }
}
