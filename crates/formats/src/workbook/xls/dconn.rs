//! The DConn record (MS-XLS 2.4.84).

use connlint_containers::Cursor;
use connlint_source::Text;
use connlint_syntax::url;

use super::records::Record;
use super::strings::Fields;
use crate::reader::Services;
use crate::workbook::connection::{Connection, Credentials, TEXT_FILE, WEB};

/// Where its fields are.
const SOURCE_TYPE_OFFSET: usize = 4;
const FLAGS_OFFSET: usize = 6;
const CREDENTIALS_OFFSET: usize = 27;
const STRINGS_OFFSET: usize = 29;

/// Bits of its flags.
const SAVE_PASSWORD: u16 = 0x01;
const DELETED: u16 = 0x08;
const REFRESH_ON_LOAD: u16 = 0x80;

/// A text file's connection embeds a TxtQry record: fixed fields, some for each column, the path.
const TEXT_QUERY_FIXED_SIZE: usize = 22;
const TEXT_QUERY_COLUMN_COUNT_OFFSET: usize = 16;
const TEXT_QUERY_COLUMN_SIZE: usize = 8;

pub(super) struct DataConnection {
    pub connection: Connection,
    /// The `Sheet!Range` that it fills; empty where it names none.
    pub range: String,
}

impl DataConnection {
    pub fn new(connection: Connection) -> Self {
        Self { connection, range: String::new() }
    }

    /// `None` where the record ends too early. What came before that has been kept.
    pub fn read(&mut self, record: &Record, services: Services<'_>) -> Option<()> {
        let connection = &mut self.connection;
        connection.source_type = Cursor::at(&record.payload, SOURCE_TYPE_OFFSET).u16()?.into();
        let flags = Cursor::at(&record.payload, FLAGS_OFFSET).u16()?;
        connection.save_password = flags & SAVE_PASSWORD != 0;
        connection.deleted = flags & DELETED != 0;
        connection.refresh_on_load = flags & REFRESH_ON_LOAD != 0;
        connection.credentials =
            Credentials::from_byte(Cursor::at(&record.payload, CREDENTIALS_OFFSET).u8()?);

        let mut fields = Fields::at(record, STRINGS_OFFSET);
        connection.source_file = fields.segmented()?;
        connection.connection_file = fields.segmented()?;
        connection.name = fields.segmented()?;
        connection.description = fields.segmented()?;
        connection.sso_id = fields.segmented()?;
        if connection.source_type == TEXT_FILE {
            connection.url = text_file_path(record, fields.cursor.position()).unwrap_or_default();
        }
        // Which texts follow depends on the type and on many flags, so each goes by its looks.
        while let Some(text) = fields.find_text() {
            let is_last = fields.cursor.rest().is_empty();
            if is_last && text.contains('!') && !text.contains('=') {
                self.range = text.to_string();
            } else if connection.source_type == WEB {
                add_web_text(connection, text);
            } else if (services.is_connection_string)(&text) {
                connection.strings.push(text);
            } else {
                connection.sql.push(text);
            }
        }
        Some(())
    }
}

/// `start` is where the TxtQry record begins.
pub(super) fn text_file_path(record: &Record, start: usize) -> Option<Text> {
    let columns = Cursor::at(&record.payload, start + TEXT_QUERY_COLUMN_COUNT_OFFSET).u16()?;
    Fields::at(
        record,
        start + TEXT_QUERY_FIXED_SIZE + TEXT_QUERY_COLUMN_SIZE * usize::from(columns),
    )
    .string()
}

/// They come in the order: address, what is posted to it, the page for editing the query.
fn add_web_text(connection: &mut Connection, text: Text) {
    let is_address = url::is_absolute(text.as_slice()) || text.contains('\\');
    match (is_address, connection.url.is_empty()) {
        (true, true) => connection.url = text,
        (true, false) => connection.edit_page = text,
        (false, false) if connection.post.is_empty() => connection.post = text,
        (false, _) => connection.other_commands.push(text),
    }
}
