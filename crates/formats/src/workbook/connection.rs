//! What all three forms store of one connection (ECMA-376 part 1, 18.13.1).

use connlint_model::{Dialect, Flag, Fragment, Origin, RawItem, Role};
use connlint_source::{Pair, Span, Text};

use crate::list_command;

/// Types of source.
pub(super) const ODBC: u32 = 1;
pub(super) const WEB: u32 = 4;
pub(super) const OLE_DB: u32 = 5;
pub(super) const TEXT_FILE: u32 = 6;
const MODEL_OLE_DB: u32 = 100;

/// Types of command that are no SQL.
const CUBE: u32 = 1;
const TABLE: u32 = 3;
const LIST: u32 = 5;

pub(super) const MALFORMED_RECORD: &str = "a connection record is cut off or malformed";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Credentials {
    #[default]
    Unstated,
    /// In the Secure Store.
    Stored,
    Prompt,
}

impl Credentials {
    /// As both binary forms have it.
    pub fn from_byte(method: u8) -> Self {
        const SINGLE_SIGN_ON: u8 = 2;
        if method == SINGLE_SIGN_ON { Self::Stored } else { Self::Unstated }
    }
}

/// A text that the file does not have is empty.
#[derive(Default)]
pub(super) struct Connection {
    pub span: Span,
    pub source_type: u32,
    pub name: Text,
    pub description: Text,
    /// The data file.
    pub source_file: Text,
    /// The .odc file that the connection was made from.
    pub connection_file: Text,
    pub sso_id: Text,
    pub credentials: Credentials,
    pub save_password: bool,
    /// Where that is written, in XML.
    pub save_flag: Span,
    pub refresh_on_load: bool,
    pub deleted: bool,
    /// The first is the one in use; a local cube has a second.
    pub strings: Vec<Text>,
    pub sql: Vec<Text>,
    /// Names of tables and cubes, and the XML of a list.
    pub other_commands: Vec<Text>,
    pub url: Text,
    pub post: Text,
    pub edit_page: Text,
    pub parameters: Vec<Pair>,
}

impl Connection {
    pub fn new(span: Span) -> Self {
        Self { span, ..Self::default() }
    }

    pub fn add_command(&mut self, command_type: u32, text: Text) {
        match command_type {
            CUBE | TABLE | LIST => self.other_commands.push(text),
            _ => self.sql.push(text),
        }
    }

    pub fn into_item(self) -> RawItem {
        let dialect = (self.source_type == ODBC).then_some(Dialect::Odbc);
        let mut strings =
            filled(self.strings).map(|text| Fragment::ConnectionString(text, dialect));
        let link = (self.source_type == MODEL_OLE_DB).then(|| query_in_name(&self.name)).flatten();

        let mut fragments = vec![Fragment::Name(self.name)];
        fragments.extend(strings.next().or(link));
        fragments.extend(strings.map(|string| Fragment::Unused(vec![string])));
        if self.source_type == TEXT_FILE {
            fragments.extend(filled([self.url]).map(Fragment::File));
        } else {
            fragments.extend(address(self.url, Role::Data));
        }
        fragments.extend(filled([self.post]).map(Fragment::Body));
        fragments.extend(address(self.source_file, Role::Data));
        fragments.extend(address(self.connection_file, Role::Definition));
        fragments.extend(address(self.edit_page, Role::Mention));
        fragments.extend(filled(self.sql).map(Fragment::Sql));
        fragments.extend(filled(self.other_commands).flat_map(list_command::fragments));
        fragments.extend(
            self.parameters.into_iter().map(|pair| Fragment::Value(pair.into(), Origin::Parameter)),
        );
        fragments.extend(filled([self.description]).map(Fragment::Note));

        let sso_span = if self.sso_id.is_empty() { self.span } else { self.sso_id.span() };
        fragments.extend(Fragment::sign_on(
            sso_span,
            Some(self.sso_id.as_slice()),
            self.credentials == Credentials::Stored,
        ));
        let flags = [
            (Flag::Prompts, self.credentials == Credentials::Prompt),
            (Flag::SavesPassword(self.save_flag), self.save_password),
            (Flag::RefreshesOnLoad, self.refresh_on_load),
            (Flag::Deleted, self.deleted),
        ];
        fragments.extend(
            flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| Fragment::Flag(flag)),
        );
        RawItem::connection(self.span, fragments)
    }
}

fn filled(texts: impl IntoIterator<Item = Text>) -> impl Iterator<Item = Text> {
    texts.into_iter().filter(|text| !text.is_empty())
}

fn address(text: Text, role: Role) -> Option<Fragment> {
    (!text.is_empty()).then_some(Fragment::Address(text, role))
}

/// A query that loads into the data model is linked by nothing but the name `Query - Sales`,
/// whose first word is in the user's language.
fn query_in_name(name: &Text) -> Option<Fragment> {
    let (_query, rest) = name.as_slice().split_once(' ')?;
    let (dash, query) = rest.split_once(' ')?;
    // Power Pivot calls its own sources `SqlServer db7 Sales`.
    (!dash.contains(char::is_alphanumeric)).then(|| Fragment::Link(query.to_text()))
}
