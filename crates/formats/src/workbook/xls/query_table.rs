//! The older records of a query table or pivot cache: Qsi, DbQuery and OleDbConn, each followed
//! by its strings in pieces.

use std::iter::Peekable;
use std::slice::Iter;

use connlint_containers::Cursor;
use connlint_source::Text;

use super::dconn::text_file_path;
use super::records::{DB_QUERY, EXT_STRING, OLE_DB_CONN, QSI, Record, SX_STRING, TXT_QRY};
use super::strings::{Fields, join};
use crate::workbook::connection::{Connection, ODBC, OLE_DB, TEXT_FILE, WEB};

/// Where a Qsi has the name of the range that its table fills.
const QSI_NAME_OFFSET: usize = 10;
/// A ParamQry shares DbQuery's type, and is shorter.
const DB_QUERY_SIZE: usize = 12;
/// Bits of DbQuery's flags.
const SOURCE_TYPE: u16 = 0x07;
const SAVE_PASSWORD: u16 = 0x80;
/// Where an OleDbConn says how many pieces its string has.
const OLE_DB_COUNT_OFFSET: usize = 6;

/// A kind of record that holds one piece of a string, and where in it.
struct Piece {
    kind: u16,
    offset: usize,
}

const SX_PIECE: Piece = Piece { kind: SX_STRING, offset: 0 };
const EXT_PIECE: Piece = Piece { kind: EXT_STRING, offset: 4 };

type Records<'a> = Peekable<Iter<'a, Record>>;

/// Each table is named after the range that it fills.
pub(super) fn all(records: &[Record]) -> Vec<Connection> {
    let mut tables = Vec::new();
    let mut name = Text::default();
    let mut records = records.iter().peekable();
    while let Some(record) = records.next() {
        match record.kind {
            QSI => name = Fields::at(record, QSI_NAME_OFFSET).string().unwrap_or_default(),
            DB_QUERY if record.payload.len() == DB_QUERY_SIZE => {
                tables.extend(db_query(record, std::mem::take(&mut name), &mut records));
            }
            OLE_DB_CONN => add_ole_db_string(record, &mut records, &mut tables),
            TXT_QRY => {
                if let Some(table) =
                    tables.last_mut().filter(|table| table.source_type == TEXT_FILE)
                {
                    table.url = text_file_path(record, 0).unwrap_or_default();
                }
            }
            _ => {}
        }
    }
    tables
}

fn db_query(record: &Record, name: Text, records: &mut Records<'_>) -> Option<Connection> {
    let mut fields = Cursor::new(&record.payload);
    let flags = fields.u16()?;
    let _parameters = fields.u16()?;
    let query_pieces = fields.u16()?;
    let post_pieces = fields.u16()?;
    let _saved_sql_pieces = fields.u16()?;
    let odbc_pieces = fields.u16()?;

    let mut table = Connection::new(record.span());
    table.name = name;
    table.source_type = (flags & SOURCE_TYPE).into();
    table.save_password = flags & SAVE_PASSWORD != 0;
    let query = joined(records, SX_PIECE, query_pieces);
    if table.source_type == WEB {
        table.url = query;
    } else {
        table.sql.push(query);
    }
    let string = joined(records, SX_PIECE, odbc_pieces);
    if !string.is_empty() {
        table.strings.push(string);
    }
    table.post = joined(records, SX_PIECE, post_pieces);
    Some(table)
}

/// The string belongs to the table before it, unless that is of a type that has none.
fn add_ole_db_string(record: &Record, records: &mut Records<'_>, tables: &mut Vec<Connection>) {
    let count = Cursor::at(&record.payload, OLE_DB_COUNT_OFFSET).u16().unwrap_or_default();
    let string = joined(records, EXT_PIECE, count);
    match tables.last_mut() {
        Some(table) if !matches!(table.source_type, ODBC | WEB | TEXT_FILE) => {
            table.strings.push(string)
        }
        _ => tables.push(Connection {
            source_type: OLE_DB,
            strings: vec![string],
            ..Connection::new(record.span())
        }),
    }
}

fn joined(records: &mut Records<'_>, piece: Piece, count: u16) -> Text {
    let pieces = (0..count).map_while(|_| records.next_if(|next| next.kind == piece.kind));
    join(pieces.filter_map(|record| Fields::at(record, piece.offset).string()))
}
