//! The connection records in the `Workbook` stream of an .xls file (MS-XLS).
//!
//! A connection is written twice: as a DConn record, and in the older records of its query
//! table or pivot cache. Either may be the only one with the connection string.

use std::io::{self, BufReader, Read};

use connlint_containers::Cursor;
use connlint_model::{Format, Offset, Skip};
use connlint_syntax::Text;

use super::{Credentials, ODBC, Stored, WEB, utf16};
use crate::Reading;
use crate::facts::is_connection_string;

const EOF: u16 = 0x000A;
const FILE_PASS: u16 = 0x002F;
const CONTINUE: u16 = 0x003C;
const SX_STRING: u16 = 0x00CD;
const DB_QUERY: u16 = 0x00DC;
const QSI: u16 = 0x01AD;
const EXT_STRING: u16 = 0x0804;
const BOF: u16 = 0x0809;
const OLE_DB_CONN: u16 = 0x080A;
const CONTINUE_FRT: u16 = 0x0812;
const CONTINUE_FRT11: u16 = 0x0875;
const DCONN: u16 = 0x0876;
const CONTINUE_FRT12: u16 = 0x087F;
const TEXT: u32 = 6;
const LARGEST_RECORD: usize = 1 << 20;

/// Whether a stream starts with the BOF record of Excel 5 or later.
pub fn detect(head: &[u8]) -> bool {
    matches!(head, [0x09, 0x08, 8 | 16, 0, 0, 5 | 6, ..])
}

struct Record {
    kind: u16,
    at: Offset,
    payload: Vec<u8>,
}

/// Reads the stream once and keeps only the connection records, so its size does not matter.
pub fn read(reading: &mut Reading<'_>, inside: &[String], stream: impl Read) {
    let mut records = Vec::new();
    if let Err(skip) = gather(BufReader::with_capacity(1 << 16, stream), reading, &mut records) {
        reading.skip(inside, skip);
    }
    let mut connections = Vec::new();
    for record in records.iter().filter(|record| record.kind == DCONN) {
        let mut stored = Stored { at: record.at, ..Stored::default() };
        let id = connection(record, &mut stored);
        reading
            .damaged(inside, id.is_none().then_some("a connection record is cut off or malformed"));
        connections.push((stored, id.unwrap_or_default()));
    }
    for table in query_tables(&records) {
        merge(table, &mut connections);
    }
    if !connections.is_empty() {
        let part = reading.part(inside, Format::Workbook, None);
        connections.into_iter().for_each(|(stored, _)| _ = reading.add(part, stored.facts()));
    }
}

fn gather(
    mut stream: BufReader<impl Read>,
    reading: &Reading<'_>,
    records: &mut Vec<Record>,
) -> Result<(), Skip> {
    let (mut open, mut kept, mut continues, mut is_old) = (0_u32, 0, false, false);
    let mut payload = Vec::new();
    loop {
        let mut header = [0; 4];
        match stream.read_exact(&mut header) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof && open == 0 => {
                return Ok(());
            }
            other => other?,
        }
        let kind = u16::from_le_bytes([header[0], header[1]]);
        // The stream is padded after its last sheet.
        if open == 0 && kind != BOF && header == [0; 4] {
            return Ok(());
        }
        payload.resize(u16::from_le_bytes([header[2], header[3]]).into(), 0);
        stream.read_exact(&mut payload)?;
        match kind {
            BOF => {
                (open, is_old) = (
                    open + 1,
                    is_old || (open == 0 && records.is_empty() && payload.starts_with(&[0, 5, 5])),
                )
            }
            EOF => open = open.saturating_sub(1),
            FILE_PASS => return Err(Skip::opaque("the workbook is encrypted with a password")),
            DB_QUERY if is_old => {
                return Err(Skip::opaque(
                    "the workbook has queries in the Excel 95 format; save it in a newer one",
                ));
            }
            _ => {}
        }
        let prefix = match kind {
            CONTINUE => Some(0),
            CONTINUE_FRT => Some(4),
            CONTINUE_FRT11 | CONTINUE_FRT12 => Some(12),
            _ => None,
        };
        match (prefix, records.last_mut()) {
            (Some(prefix), Some(last)) if continues => {
                last.payload.extend(payload.get(prefix..).unwrap_or_default());
                if last.payload.len() > LARGEST_RECORD {
                    return Err(Skip::unreadable("a connection record is larger than 1 MiB"));
                }
            }
            _ => {
                continues =
                    matches!(kind, DCONN | DB_QUERY | QSI | OLE_DB_CONN | EXT_STRING | SX_STRING);
                if !continues {
                    continue;
                }
                records.push(Record { kind, at: kept as Offset, payload: payload.clone() });
            }
        }
        kept += payload.len() as u64 + 32;
        reading.budget.check_part_size(kept)?;
    }
}

/// A character count, a flag for their width, and the characters.
fn characters<'a>(cursor: &mut Cursor<'a>) -> Option<(usize, &'a [u8])> {
    let (count, width) = (usize::from(cursor.u16()?), cursor.u8().filter(|&flags| flags <= 1)? + 1);
    Some((count, cursor.bytes(count * usize::from(width))?))
}

fn decode((count, bytes): (usize, &[u8])) -> String {
    if bytes.len() == count {
        bytes.iter().map(|&byte| char::from(byte)).collect()
    } else {
        utf16(bytes)
    }
}

/// A total length, then strings until it is reached.
fn segmented(cursor: &mut Cursor<'_>) -> Option<String> {
    let mut left =
        cursor.u32().map(|total| total as usize).filter(|&total| total <= cursor.0.len())?;
    let mut pieces = Vec::new();
    while left > 0 {
        let piece = characters(cursor).filter(|piece| piece.0 > 0 && pieces.len() < 1024)?;
        left = left.checked_sub(piece.0)?;
        pieces.push(piece);
    }
    Some(pieces.into_iter().map(decode).collect())
}

/// The next text, either a counted sequence of segmented strings or a single one. Their lengths
/// must add up, so they can be picked out from among fields whose layout varies.
fn next_text(cursor: &mut Cursor<'_>) -> Option<String> {
    let filled = |cursor: &mut Cursor<'_>| segmented(cursor).filter(|text| !text.is_empty());
    let sequence = |cursor: &mut Cursor<'_>| {
        (0..cursor.u16().filter(|count| (1..1024).contains(count))?)
            .map(|_| filled(cursor))
            .collect()
    };
    while !cursor.0.is_empty() {
        for read in [&sequence as &dyn Fn(&mut Cursor<'_>) -> Option<String>, &filled] {
            let mut attempt = *cursor;
            if let Some(text) = read(&mut attempt) {
                *cursor = attempt;
                return Some(text);
            }
        }
        cursor.u8();
    }
    None
}

/// Reads a DConn record, and returns the `Sheet!Range` that it belongs to, if it names one.
fn connection(record: &Record, stored: &mut Stored) -> Option<String> {
    let mut fields = Cursor(&record.payload);
    let fixed = fields.bytes(29)?;
    let flags = fixed[6];
    stored.kind = Cursor::at(fixed, 4).u16()?.into();
    (stored.save_password, stored.deleted, stored.refresh_on_load) =
        (flags & 0x01 != 0, flags & 0x08 != 0, flags & 0x80 != 0);
    stored.credentials = if fixed[27] == 2 { Credentials::Stored } else { Credentials::Unstated };
    let at = |fields: &Cursor<'_>| record.at + (record.payload.len() - fields.0.len()) as Offset;
    for field in [
        &mut stored.source_file,
        &mut stored.connection_file,
        &mut stored.name,
        &mut stored.description,
        &mut stored.sso_id,
    ] {
        let at = at(&fields);
        *field = Text::new(segmented(&mut fields)?, at);
    }
    if stored.kind == TEXT {
        // An embedded TxtQry record: 22 fixed bytes, 8 for each column, then the file's path.
        let columns = Cursor::at(fields.0, 16).u16().map_or(0, usize::from);
        let path = characters(&mut Cursor::at(fields.0, 22 + 8 * columns));
        stored.url = Text::new(path.map(decode).unwrap_or_default(), at(&fields));
    }
    let mut id = String::new();
    while let (start, Some(text)) = (at(&fields), next_text(&mut fields)) {
        let text = Text::new(text, start);
        if fields.0.is_empty() && text.contains('!') && !text.contains('=') {
            id = text.to_string();
        } else if stored.kind != WEB {
            if is_connection_string(&text) {
                stored.strings.push(text)
            } else {
                stored.sql.push(text)
            }
        } else if connlint_syntax::url::parse(&text).is_some() || text.contains('\\') {
            *if stored.url.is_empty() { &mut stored.url } else { &mut stored.edit_page } = text;
        } else if !stored.url.is_empty() && stored.post.is_empty() {
            stored.post = text;
        } else {
            stored.other_commands.push(text);
        }
    }
    Some(id)
}

/// Each DbQuery record with the strings after it. Its name is that of the range it fills.
fn query_tables(records: &[Record]) -> Vec<Stored> {
    let string = |record: &Record, at: usize| {
        Text::new(
            characters(&mut Cursor::at(&record.payload, at)).map(decode).unwrap_or_default(),
            record.at,
        )
    };
    let (mut tables, mut name) = (Vec::<Stored>::new(), Text::default());
    let mut records = records.iter().peekable();
    while let Some(record) = records.next() {
        let mut joined = |kind: u16, at: usize, count: u16| {
            let pieces = (0..count).map_while(|_| records.next_if(|next| next.kind == kind));
            let mut text = Text::default();
            pieces.for_each(|piece| text.push(&string(piece, at)));
            text
        };
        let field = |index: usize| Cursor::at(&record.payload, 2 * index).u16().unwrap_or_default();
        match record.kind {
            QSI => name = string(record, 10),
            DB_QUERY if record.payload.len() == 12 => {
                let kind = u32::from(field(0) & 7);
                let mut table = Stored {
                    at: record.at,
                    kind,
                    name: std::mem::take(&mut name),
                    save_password: field(0) & 0x80 != 0,
                    ..Stored::default()
                };
                let query = joined(SX_STRING, 0, field(2));
                if kind == WEB {
                    table.url = query
                } else {
                    table.sql.push(query)
                }
                table.strings.extend(
                    Some(joined(SX_STRING, 0, field(5))).filter(|string| !string.is_empty()),
                );
                table.post = joined(SX_STRING, 0, field(3));
                tables.push(table);
            }
            OLE_DB_CONN => {
                let string = joined(EXT_STRING, 4, field(3));
                if tables.last().is_none_or(|table| matches!(table.kind, ODBC | WEB | TEXT)) {
                    tables.push(Stored { at: record.at, kind: 5, ..Stored::default() });
                }
                tables.last_mut().into_iter().for_each(|table| table.strings.push(string.clone()));
            }
            _ => {}
        }
    }
    tables
}

/// Adds a query table to the connection that it belongs to, or as a connection of its own.
fn merge(table: Stored, connections: &mut Vec<(Stored, String)>) {
    let address = |stored: &Stored| stored.strings.first().unwrap_or(&stored.url).to_string();
    let own = address(&table);
    let range = format!("!{}", table.name.as_str());
    // A real workbook has a handful; the bound keeps a made-up one from taking quadratic time.
    let find = |test: &dyn Fn(&Stored, &str) -> bool| {
        connections.iter().take(512).position(|(stored, id)| test(stored, id))
    };
    let found = find(&|stored, _| !own.is_empty() && address(stored) == own)
        .or_else(|| {
            find(&|stored, id| {
                id.ends_with(&range) && (own.is_empty() || address(stored).is_empty())
            })
        })
        .or_else(|| {
            find(&|stored, _| {
                stored.kind == table.kind && (own.is_empty() || address(stored).is_empty())
            })
        });
    let Some((stored, _)) = found.map(|index| &mut connections[index]) else {
        return connections.push((table, String::new()));
    };
    stored.strings.extend(table.strings);
    stored.sql.extend(table.sql);
    for (field, other) in [(&mut stored.url, table.url), (&mut stored.post, table.post)] {
        if field.is_empty() {
            *field = other;
        }
    }
}
