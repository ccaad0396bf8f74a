//! A workbook's connections, in the three forms that Excel has saved them in.

pub mod xls;
pub(crate) mod xlsb;
pub(crate) mod xml;

use connlint_model::{Authentication, Offset, Origin, Role};
use connlint_syntax::Text;
use connlint_syntax::connection_string::Dialect;

use crate::facts::ItemBuilder;

const ODBC: u32 = 1;
const WEB: u32 = 4;
const MODEL_OLEDB: u32 = 100;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Credentials {
    #[default]
    Unstated,
    Stored,
    Prompt,
}

/// What all three forms store of one connection.
#[derive(Default)]
struct Stored {
    at: Offset,
    kind: u32,
    name: Text,
    description: Text,
    /// The data file, and the .odc file that the connection was made from.
    source_file: Text,
    connection_file: Text,
    sso_id: Text,
    credentials: Credentials,
    save_password: bool,
    refresh_on_load: bool,
    deleted: bool,
    /// The first is the one in use; a local cube has a second.
    strings: Vec<Text>,
    sql: Vec<Text>,
    /// Names of tables and cubes, and the XML of a list.
    other_commands: Vec<Text>,
    url: Text,
    post: Text,
    edit_page: Text,
    parameters: Vec<(Text, Text)>,
}

impl Stored {
    /// Command types 1, 3 and 5 are a cube, a table and a list.
    fn command(&mut self, kind: u32, text: Text) {
        if matches!(kind, 1 | 3 | 5) { self.other_commands.push(text) } else { self.sql.push(text) }
    }

    fn facts(self) -> ItemBuilder {
        let mut builder = ItemBuilder::connection(self.at);
        builder.name(&self.name);
        let dialect = (self.kind == ODBC).then_some(Dialect::Odbc);
        let mut strings = self.strings.iter().filter(|string| !string.is_empty());
        match strings.next() {
            Some(string) => builder.connection_string(string, dialect),
            // A query that loads into the data model is linked by nothing but "Query - Name".
            None if self.kind == MODEL_OLEDB => {
                builder.about().query = self.name.splitn(3, ' ').nth(2).map(str::to_owned)
            }
            None => {}
        }
        strings.for_each(|string| builder.aside(|aside| aside.connection_string(string, dialect)));
        builder.url(&self.url, Role::Data);
        builder.body(&self.post);
        builder.url(&self.source_file, Role::Data);
        builder.url(&self.connection_file, Role::Definition);
        builder.url(&self.edit_page, Role::Mention);
        self.sql.iter().for_each(|sql| builder.sql(sql));
        self.other_commands.iter().for_each(|command| builder.literal(command));
        self.parameters
            .iter()
            .for_each(|(name, value)| builder.setting(name, value, Origin::Parameter));
        builder.note(&self.description);
        let at = if self.sso_id.is_empty() { self.at } else { self.sso_id.start() };
        builder.credentials(at, Some(&self.sso_id), self.credentials == Credentials::Stored);
        let about = builder.about();
        if self.credentials == Credentials::Prompt && about.user.is_none() {
            about.authentication = Some(Authentication::Prompt);
        }
        (about.save_password, about.refresh_on_load, about.deleted) =
            (self.save_password, self.refresh_on_load, self.deleted);
        builder
    }
}

fn utf16(bytes: &[u8]) -> String {
    let units = bytes.as_chunks().0.iter().map(|&unit| u16::from_le_bytes(unit));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
