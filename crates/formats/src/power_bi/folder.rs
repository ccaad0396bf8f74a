//! A model that Tabular Editor has saved to a folder, with one JSON file an object.

use connlint_model::{Format, Scope, stem};
use connlint_syntax::json::Json;

use super::objects::Objects;
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

pub(crate) struct FolderObject;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Object {
    Source,
    Expression,
    Table,
    Partition,
}

/// The folder says what an object is. A table has a folder of its own, with the same name.
fn object_at(path: &str) -> Option<Object> {
    let path = path.to_ascii_lowercase();
    let mut names = path.strip_suffix(".json")?.rsplit('/');
    match (names.next()?, names.next()?, names.next()) {
        (_, "datasources", _) => Some(Object::Source),
        (_, "expressions", _) => Some(Object::Expression),
        (_, "partitions", _) => Some(Object::Partition),
        (file, folder, Some("tables")) if file == folder => Some(Object::Table),
        _ => None,
    }
}

/// For a file that was named from inside its folder.
fn object_in(head: &Head<'_>) -> Option<Object> {
    let is_source = head.has_json_key("impersonationMode") && head.has_json_key("connectionString");
    let is_expression = head.has_json_key("expression") && head.mentions("\"kind\": \"m\"");
    [(is_source, Object::Source), (is_expression, Object::Expression)]
        .into_iter()
        .find_map(|(is, object)| is.then_some(object))
}

impl Reader for FolderObject {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        if head.extension() != "json" || !head.may_be_json_object() || !head.has_json_key("name") {
            return false;
        }
        // Other programs have folders of these names too.
        match object_at(head.path).or_else(|| object_in(head)) {
            Some(Object::Source) => {
                head.has_json_key("connectionString") || head.has_json_key("connectionDetails")
            }
            Some(Object::Expression) => {
                head.has_json_key("expression") && head.has_json_key("kind")
            }
            Some(Object::Partition) => {
                head.has_json_key("source")
                    && (head.has_json_key("expression") || head.has_json_key("query"))
            }
            Some(Object::Table) => {
                head.has_json_key("partitions") || head.has_json_key("refreshPolicy")
            }
            None => false,
        }
    }

    /// A table's columns come before its partitions.
    fn needs_long_head(&self, head: &Head<'_>) -> bool {
        head.extension() == "json" && object_at(head.path) == Some(Object::Table)
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let json = Json::parse(text.as_slice());
        let mut output = input.text_output(Format::Tmsl, &text);
        output.damaged(json.damage);
        let Some(root) = json.root() else { return output };
        let mut objects = Objects::default();
        if root.get("connectionString").or(root.get("connectionDetails")).is_some() {
            objects.add_source(root, stem(input.name));
        }
        objects.add_expression(root);
        objects.add_table(root);
        let table = input.name.rsplit('/').nth(2);
        objects.add_partition(root, table.unwrap_or(stem(input.name)));
        objects.write(Scope::Unit, &mut output);
        output
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{read, recognises};

    #[test]
    fn a_partition_goes_by_the_folder_of_its_table() {
        let partition = r#"{"name": "P", "source": {"type": "m", "expression": ["1"]}}"#;
        assert!(recognises(&FolderObject, "m/tables/Sales/partitions/P.json", partition));
        assert_eq!(
            read(&FolderObject, "m/tables/Sales/partitions/P.json", partition).described(),
            ["query Sales: 1"]
        );
    }

    #[test]
    fn it_takes_the_folder_and_the_keys_or_else_keys_that_only_a_model_has() {
        let source = r#"{"name": "S", "connectionString": "a=1"}"#;
        assert!(
            recognises(&FolderObject, "DataSources/S.json", source)
                && !recognises(&FolderObject, "S.json", source)
        );
        assert!(recognises(
            &FolderObject,
            "S.json",
            source.replace('}', r#", "impersonationMode": "default"}"#)
        ));
        assert!(!recognises(
            &FolderObject,
            "datasources/grafana.json",
            r#"{"name": "S", "url": "http://h"}"#
        ));
    }
}
