//! `xl/connections.xml` (ECMA-376 part 1, 18.13), with the x15 extensions of MS-XLSX.

use connlint_model::Format;
use connlint_source::{Escape, Pair, Text};
use connlint_syntax::xml::{Element, Xml};

use super::connection::{Connection, Credentials};
use crate::head::Head;
use crate::markup::{self, is_true};
use crate::reader::{Input, Output, Reader, Services};

/// A parameter's stored value is in one of these attributes.
const VALUE_ATTRIBUTES: [&str; 3] = ["string", "integer", "double"];

pub(crate) struct ConnectionsXml;

impl Reader for ConnectionsXml {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        head.root_tag("connections")
            .is_some_and(|tag| tag.contains("spreadsheetml") || head.name == "connections.xml")
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let xml = Xml::parse(text.as_slice());
        let mut output = input.text_output(Format::Workbook, &text);
        output.damaged(xml.damage());
        // x15:connection extends the connection around it.
        for element in xml.all("connection").filter(|element| !element.is_child_of("ext")) {
            output.add(connection(element).into_item());
        }
        output.add(markup::comment_item(&xml));
        output
    }
}

fn attribute(element: Element<'_>, name: &str) -> Text {
    element.attribute(name).map(|text| text.as_slice().decode(Escape::XString)).unwrap_or_default()
}

fn connection(element: Element<'_>) -> Connection {
    let text = |name: &str| attribute(element, name);
    let mut connection = Connection {
        source_type: text("type").parse().unwrap_or_default(),
        name: text("name"),
        description: text("description"),
        source_file: text("sourceFile"),
        connection_file: text("odcFile"),
        sso_id: text("singleSignOnId"),
        credentials: match text("credentials").to_ascii_lowercase().as_str() {
            "stored" => Credentials::Stored,
            "prompt" => Credentials::Prompt,
            _ => Credentials::Unstated,
        },
        save_password: is_true(&text("savePassword")),
        save_flag: text("savePassword").span(),
        refresh_on_load: is_true(&text("refreshOnLoad")),
        deleted: is_true(&text("deleted")),
        ..Connection::new(element.span())
    };
    let extensions = element
        .own_descendants()
        .filter(|inner| inner.is("ext"))
        .filter_map(|ext| ext.child("connection"));
    for inner in element.own_descendants().chain(extensions.flat_map(Element::own_descendants)) {
        add_properties(&mut connection, inner);
    }
    connection
}

fn add_properties(connection: &mut Connection, element: Element<'_>) {
    let text = |name: &str| attribute(element, name);
    match element.name().to_ascii_lowercase().as_str() {
        "dbpr" | "oledbpr" | "datafeedpr" => {
            connection.strings.push(text("connection"));
            let command_type = text("commandType").parse().unwrap_or_default();
            connection.add_command(command_type, text("command"));
            connection.add_command(command_type, text("serverCommand"));
        }
        "olappr" => connection.strings.push(text("localConnection")),
        "dbcommand" => connection.sql.push(text("text")),
        "webpr" => {
            connection.url = text("url");
            connection.post = text("post");
            connection.edit_page = text("editPage");
        }
        "textpr" => connection.url = text("sourceFile"),
        "parameter" => {
            let value = VALUE_ATTRIBUTES.into_iter().map(text).find(|value| !value.is_empty());
            connection.parameters.extend(value.map(|value| Pair::new(text("name"), value)));
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    fn found(connection: &str) -> Vec<String> {
        read(&ConnectionsXml, "connections.xml", format!("<connections>{connection}</connections>"))
            .described()
    }

    #[test]
    fn an_extension_belongs_to_the_connection_around_it() {
        let connection = r#"<connection name="a_x0020_b" deleted="1"><extLst><ext><x15:connection>
            <x15:oledbPr connection="A=1"/></x15:connection></ext></extLst></connection>"#;
        assert_eq!(found(connection), ["Name(a b)", "ConnectionString(A=1)", "Flag(Deleted)"]);
    }

    #[test]
    fn a_model_connection_without_a_string_is_linked_by_its_name() {
        assert_eq!(
            found(r#"<connection name="Abfrage - Neue Kunden" type="100"/>"#)[1],
            "Link(Neue Kunden)"
        );
    }
}
