//! The fragments that each kind of piece gives.

use connlint_model::{Authentication, DetailKind, Dialect, Flag, Fragment, Origin, Role};
use connlint_source::{Pair, Text};
use connlint_syntax::xml::Element;

use super::description::Piece;
use crate::markup::{is_one_of, is_true};

/// What a report that gets its data from its host program has for a connection string.
const NO_CONNECTION: &str = "/* Local Connection */";

/// A report's types, and the numbers that a package has for the same: COM's `VARENUM` in a
/// variable, and .NET's `TypeCode` in a project's parameter. Text is 8 in the one, which in the
/// other is a 16-bit number, and 18 in the other, so neither is here.
const SCALAR_TYPES: &[&str] = &[
    "Boolean", "Integer", "Float", "DateTime", "2", "3", "4", "5", "6", "7", "9", "10", "11", "12",
    "14", "15", "16", "17", "19", "20", "21",
];

/// The pieces of one item so far.
#[derive(Default)]
pub(super) struct Pieces {
    pub fragments: Vec<Fragment>,
    pub name: Text,
    /// The type of data source or manager, in lower case. It decides what its string is.
    source_type: String,
    /// Whether its variable is declared as something other than text.
    is_scalar: bool,
}

impl Pieces {
    pub fn add_text(&mut self, piece: Piece, text: Text) {
        if text.is_empty() {
            return;
        }
        let fragment = match piece {
            Piece::Name => {
                self.name = text.clone();
                Fragment::Name(text)
            }
            Piece::Provider => {
                // A .NET type goes on with its assembly.
                let provider = text.as_slice().before(',').trim();
                self.source_type = provider.to_ascii_lowercase();
                Fragment::Provider(provider.to_text())
            }
            Piece::ConnectionString if text.as_str() == NO_CONNECTION => return,
            Piece::ConnectionString => self.connection_string(text),
            Piece::Server => Fragment::Server(text),
            Piece::User => Fragment::User(text),
            Piece::Password => Fragment::Password(text),
            Piece::Integrated if is_one_of(&text, &["Prompt"]) => {
                Fragment::Authentication(Authentication::Prompt)
            }
            Piece::Integrated if is_true(&text) || is_one_of(&text, &["Integrated"]) => {
                Fragment::Flag(Flag::Integrated)
            }
            Piece::Url => Fragment::Address(text, Role::Data),
            Piece::Definition => Fragment::Address(text, Role::Definition),
            Piece::Sql => Fragment::Sql(text),
            Piece::JobSql => Fragment::JobSql(text),
            Piece::DataType => {
                self.is_scalar = is_one_of(&text, SCALAR_TYPES);
                return;
            }
            Piece::Variable if self.is_scalar => {
                Fragment::Scalar(Box::new(Pair::new(self.name.clone(), text)))
            }
            Piece::Variable => {
                self.fragments.push(Fragment::value(
                    self.name.clone(),
                    text.clone(),
                    Origin::Variable,
                ));
                Fragment::Literal(text)
            }
            Piece::Author => Fragment::Detail(DetailKind::Author, text),
            Piece::Integrated | Piece::WindowsAccount | Piece::Attributes | Piece::Properties => {
                return;
            }
        };
        self.fragments.push(fragment);
    }

    fn connection_string(&self, text: Text) -> Fragment {
        match self.source_type.as_str() {
            // An FTP manager's string is only `host:port`.
            "ftp" if !text.contains(['=', '/']) => {
                let mut url = Text::default();
                url.push_glue("ftp://");
                url.push(text.as_slice());
                Fragment::Address(url, Role::Data)
            }
            "odbc" => Fragment::ConnectionString(text, Some(Dialect::Odbc)),
            _ => Fragment::ConnectionString(text, None),
        }
    }
}

/// For the pieces that are a whole element rather than a text.
pub(super) fn of_element(piece: Piece, element: Element<'_>) -> Vec<Fragment> {
    match piece {
        Piece::WindowsAccount => windows_account(element),
        Piece::Attributes => attributes(element),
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

/// Tableau's. Its initial SQL has a path of its own.
fn attributes(element: Element<'_>) -> Vec<Fragment> {
    let pairs = element.attributes().filter(|pair| pair.key.as_str() != "one-time-sql");
    let mut fragments = vec![Fragment::ConnectionPairs(pairs.collect(), Dialect::OleDb)];
    fragments.extend(element.attribute("filename").map(|file| Fragment::Address(file, Role::Data)));
    fragments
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
