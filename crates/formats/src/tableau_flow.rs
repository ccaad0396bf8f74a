//! The `flow` of Tableau Prep, which is JSON inside a .tfl or .tflx archive.

use connlint_model::{Format, Fragment, RawItem};
use connlint_syntax::json::{Json, Value};

use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};
use crate::tableau;

const MEMBER: &str = "flow";

pub(crate) struct TableauFlow;

impl Reader for TableauFlow {
    fn extensions(&self) -> &'static [&'static str] {
        &["tfl", "tflx"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        let is_named = head.name == MEMBER || head.is_named(&["tfl"]);
        head.may_be_json_object()
            && (head.has_json_key("connectionAttributes")
                || head.has_json_key("initialNodes")
                || is_named)
            && head.has_json_key("nodes")
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let json = Json::parse(text.as_slice());
        let mut output = input.text_output(Format::Tableau, &text);
        output.damaged(json.damage);
        let Some(root) = json.root() else { return output };
        root.each("connections").for_each(|connection| output.add(self::connection(connection)));
        root.each("nodes").for_each(|node| output.add(step(node)));
        output
    }
}

fn connection(object: Value<'_>) -> RawItem {
    let mut fragments: Vec<_> = object.text("name").map(Fragment::Name).into_iter().collect();
    let attributes = object.get("connectionAttributes");
    fragments
        .extend(attributes.and_then(|attributes| attributes.text("class")).map(Fragment::Provider));
    fragments
        .extend(tableau::settings(object.each("connectionAttributes").filter_map(Value::pair)));
    fragments.extend(
        attributes
            .and_then(|attributes| attributes.text(tableau::INITIAL_SQL))
            .map(Fragment::JobSql),
    );
    RawItem::connection(object.span(), fragments)
}

/// An input's custom SQL.
fn step(node: Value<'_>) -> RawItem {
    let sql = node.get("relation").and_then(|relation| relation.text("query"));
    let mut fragments: Vec<_> = sql.map(Fragment::Sql).into_iter().collect();
    if !fragments.is_empty() {
        fragments.extend(node.text("name").map(Fragment::Label));
    }
    RawItem::new("step", node.span(), fragments)
}

#[test]
fn a_connections_attributes_are_its_settings() {
    let flow = r#"{"nodes": {"1": {"name": "S", "relation": {"query": "q"}}},
        "connections": {"2": {"name": "N", "connectionAttributes": {"class": "c", "filename": "a.csv"}}}}"#;
    assert!(crate::testing::recognises(&TableauFlow, "a.dat", flow));
    assert_eq!(
        crate::testing::read(&TableauFlow, "flow", flow).described(),
        [
            "Name(N)",
            "Provider(c)",
            "ConnectionPairs(class=c;filename=a.csv)",
            "File(a.csv)",
            "Sql(q)",
            "Label(S)"
        ]
    );
}
