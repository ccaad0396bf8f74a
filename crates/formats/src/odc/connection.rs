//! The `Connection` and `PowerQueryConnection` elements of an .odc file.

use connlint_model::{Dialect, Flag, Fragment, Origin, RawItem};
use connlint_source::Text;
use connlint_syntax::xml::{Element, Xml};

use crate::list_command;
use crate::markup::is_one_of;

pub(super) fn is_one(element: Element<'_>) -> bool {
    element.is("Connection") || element.is("PowerQueryConnection")
}

/// They all go by the file's `name`.
pub(super) fn all(page: &Xml<'_>, name: &Text) -> impl Iterator<Item = RawItem> {
    page.elements().filter(|element| is_one(*element)).enumerate().map(move |(index, element)| {
        let mut item = RawItem::connection(element.span(), fragments(element, name));
        if index > 0 && element.is("Connection") {
            item.noun = "alternative connection";
        }
        item
    })
}

fn fragments(connection: Element<'_>, name: &Text) -> Vec<Fragment> {
    let dialect = connection.attribute_is("Type", "ODBC").then_some(Dialect::Odbc);
    let holds_sql = connection
        .child_text("CommandType")
        .is_none_or(|kind| is_one_of(&kind, &["SQL", "Default"]));
    let mut fragments = vec![Fragment::Label(name.clone())];
    for child in connection.children() {
        match child.name().to_ascii_lowercase().as_str() {
            "connectionstring" => fragments.push(Fragment::ConnectionString(child.text(), dialect)),
            "commandtext" if holds_sql => fragments.push(Fragment::Sql(child.text())),
            "commandtext" => fragments.extend(list_command::fragments(child.text())),
            "parameter" => fragments.extend(parameter(child)),
            _ => fragments.push(Fragment::value(child.key(), child.text(), Origin::Element)),
        }
    }
    fragments.extend(sign_on(connection));
    fragments.push(Fragment::Flag(Flag::SavesPasswordIfPersisted));
    fragments
}

fn parameter(parameter: Element<'_>) -> impl Iterator<Item = Fragment> {
    let name = parameter.child_text("Name").unwrap_or_default();
    let value = parameter
        .child_text("Value")
        .map(|value| Fragment::value(name.clone(), value, Origin::Parameter));
    [Fragment::Note(name)].into_iter().chain(value)
}

fn sign_on(connection: Element<'_>) -> Option<Fragment> {
    let id = connection.child("SSOApplicationID");
    let method = connection.child("CredentialsMethod");
    let is_stored = method.is_some_and(|method| is_one_of(&method.text(), &["Stored"]));
    let app_id = id.map(Element::text);
    Fragment::sign_on(id.or(method)?.span(), app_id.as_ref().map(Text::as_slice), is_stored)
}

#[test]
fn command_text_is_sql_only_where_its_type_says_so() {
    let kind_of = |kind: &str| {
        let page = format!(
            "<OfficeDataConnection><Connection><CommandText>t</CommandText><CommandType>{kind}</CommandType></Connection></OfficeDataConnection>"
        );
        crate::testing::read(&super::Odc, "a.odc", page).described().remove(1)
    };
    assert_eq!(["SQL", "Table"].map(kind_of), ["Sql(t)", "Literal(t)"]);
}
