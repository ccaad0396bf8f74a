//! `xl/connections.xml` (ECMA-376 part 1, 18.13), with the x15 extensions of MS-XLSX.

use connlint_model::Format;
use connlint_syntax::xml::{Document, Element, unescape_xstring};

use super::{Credentials, Stored};
use crate::facts::is_true;
use crate::{Head, Input, Reading, markup};

pub(crate) fn detect(head: &Head<'_>) -> bool {
    head.root_tag("connections")
        .is_some_and(|tag| tag.contains("spreadsheetml") || head.name == "connections.xml")
}

pub(crate) fn read(reading: &mut Reading<'_>, input: &Input<'_>) {
    let text = input.text();
    let document = Document::parse(&text);
    reading.damaged(input.inside, document.damage());
    let part = reading.part(input.inside, Format::Workbook, Some(&text));
    // x15:connection extends the connection around it.
    for element in document
        .all("connection")
        .filter(|element| !element.parent().is_some_and(|parent| parent.is("ext")))
    {
        reading.add(part, connection(element).facts());
    }
    reading.add(part, markup::comment_item(&document));
}

fn connection(element: Element<'_>) -> Stored {
    let text = |element: Element<'_>, name: &str| {
        element.attribute(name).map(|text| unescape_xstring(&text)).unwrap_or_default()
    };
    let flag = |name: &str| is_true(&text(element, name));
    let mut stored = Stored {
        at: element.at(),
        kind: text(element, "type").parse().unwrap_or_default(),
        name: text(element, "name"),
        description: text(element, "description"),
        source_file: text(element, "sourceFile"),
        connection_file: text(element, "odcFile"),
        sso_id: text(element, "singleSignOnId"),
        credentials: match text(element, "credentials").to_ascii_lowercase().as_str() {
            "stored" => Credentials::Stored,
            "prompt" => Credentials::Prompt,
            _ => Credentials::Unstated,
        },
        save_password: flag("savePassword"),
        refresh_on_load: flag("refreshOnLoad"),
        deleted: flag("deleted"),
        ..Stored::default()
    };
    let extensions = element
        .own_descendants()
        .filter(|inner| inner.is("ext"))
        .filter_map(|ext| ext.child("connection"));
    for inner in element.own_descendants().chain(extensions.flat_map(Element::own_descendants)) {
        match inner.name().to_ascii_lowercase().as_str() {
            "dbpr" | "oledbpr" | "datafeedpr" => {
                stored.strings.push(text(inner, "connection"));
                let kind = text(inner, "commandType").parse().unwrap_or_default();
                stored.command(kind, text(inner, "command"));
                stored.command(kind, text(inner, "serverCommand"));
            }
            "olappr" => stored.strings.push(text(inner, "localConnection")),
            "dbcommand" => stored.sql.push(text(inner, "text")),
            "webpr" => {
                (stored.url, stored.post, stored.edit_page) =
                    (text(inner, "url"), text(inner, "post"), text(inner, "editPage"))
            }
            "textpr" => stored.url = text(inner, "sourceFile"),
            "parameter" => {
                let value = ["string", "integer", "double"]
                    .into_iter()
                    .map(|kind| text(inner, kind))
                    .find(|value| !value.is_empty());
                stored.parameters.extend(value.map(|value| (text(inner, "name"), value)));
            }
            _ => {}
        }
    }
    stored
}
