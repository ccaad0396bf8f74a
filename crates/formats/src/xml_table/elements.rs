//! The fragments of the pieces that are a whole element, rather than its text.

use connlint_model::{DetailKind, Dialect, Fragment, Role};
use connlint_source::{Pair, Text};
use connlint_syntax::xml::Element;

use super::description::Piece;
use crate::tableau;

/// None for any other piece.
pub(super) fn of_element(piece: Piece, element: Element<'_>) -> Vec<Fragment> {
    match piece {
        Piece::WindowsAccount => windows_account(element),
        Piece::Attributes => tableau::settings(element.attributes()),
        Piece::Process => process(element),
        Piece::Properties => properties(element),
        _ => Vec::new(),
    }
}

fn windows_account(element: Element<'_>) -> Vec<Fragment> {
    let account = element.child_text("Account").unwrap_or_default();
    let mut credentials = vec![Fragment::Account(account.clone())];
    credentials.extend(element.child_text("Password").map(Fragment::Password));
    vec![Fragment::Detail(DetailKind::Author, account), Fragment::Unused(credentials)]
}

fn process(element: Element<'_>) -> Vec<Fragment> {
    let Some(arguments) = element.attribute("Arguments") else { return Vec::new() };
    let program = element.attribute("Executable").unwrap_or_default();
    let mut line = Text::default();
    line.push(program.as_slice().after_last(['\\', '/']));
    line.push_glue(" ");
    line.push(arguments.as_slice());
    vec![Fragment::CommandLine(line)]
}

/// Business Connectivity Services spells a connection string as `RdbConnection Key` properties.
fn properties(list: Element<'_>) -> Vec<Fragment> {
    let mut fragments = Vec::new();
    let mut pairs = Vec::new();
    for property in list.children() {
        let Some(name) = property.attribute("Name") else { continue };
        let value = property.text();
        let lower = name.to_ascii_lowercase().replace(' ', "");
        if lower.ends_with("ssoapplicationid") {
            fragments.extend(Fragment::sign_on(
                property.span(),
                Some(value.as_slice()),
                !value.is_empty(),
            ));
        } else if lower.ends_with("url") || lower.ends_with("address") {
            let describes_service =
                ["mex", "wsdl", "metadata"].iter().any(|word| lower.contains(word));
            fragments.push(Fragment::Address(
                value,
                if describes_service { Role::Definition } else { Role::Data },
            ));
        } else if lower == "databaseaccessprovider" {
            fragments.push(Fragment::Provider(value));
        } else if lower.ends_with("connectionstring") {
            fragments.push(Fragment::ConnectionString(value, None));
        } else {
            let key = name
                .as_slice()
                .strip_prefix_ignore_case("RdbConnection ")
                .unwrap_or(name.as_slice());
            pairs.push(Pair::new(key.to_text(), value));
        }
    }
    fragments.push(Fragment::ConnectionPairs(pairs, Dialect::OleDb));
    fragments
}
