//! The connection records in the `Workbook` stream of an .xls file (MS-XLS).
//!
//! A connection is written twice: as a DConn record, and in the older records of its query
//! table or pivot cache. Either may be the only one with the connection string.

mod dconn;
mod query_table;
mod records;
mod strings;

use connlint_model::Format;

use super::connection::{Connection, MALFORMED_RECORD};
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};
use dconn::DataConnection;

/// A real workbook has a handful. The bound keeps a made-up one from taking quadratic time; a
/// query table of any later one is listed by itself.
const MOST_MATCHED_CONNECTIONS: usize = 512;

pub(crate) struct WorkbookStream;

impl Reader for WorkbookStream {
    fn extensions(&self) -> &'static [&'static str] {
        &["xls", "xlt", "xla"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        records::opens_workbook(head.bytes)
    }

    /// Reads the stream once and keeps only the connection records, so its size does not matter.
    fn is_streamed(&self) -> bool {
        true
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let services = input.services;
        let part = input.id;
        let mut output = input.no_output();
        let mut records = Vec::new();
        output.damage = records::gather(input.stream(), part, services.budget, &mut records).err();

        let mut connections = Vec::new();
        for record in records.iter().filter(|record| record.kind == records::DCONN) {
            let mut data = DataConnection::new(Connection::new(record.span()));
            let is_whole = data.read(record, services).is_some();
            output.damaged((!is_whole).then_some(MALFORMED_RECORD));
            connections.push(data);
        }
        for table in query_table::all(&records) {
            merge(table, &mut connections);
        }
        if !connections.is_empty() {
            output.format = Some(Format::Workbook);
        }
        for data in connections {
            output.add(data.connection.into_item());
        }
        output
    }
}

fn address(connection: &Connection) -> &str {
    connection.strings.first().unwrap_or(&connection.url)
}

/// Adds a query table to the connection that it belongs to, or as a connection of its own.
fn merge(table: Connection, connections: &mut Vec<DataConnection>) {
    let Some(index) = owner(&table, connections) else {
        return connections.push(DataConnection::new(table));
    };
    let owner = &mut connections[index].connection;
    owner.strings.extend(table.strings);
    owner.sql.extend(table.sql);
    if owner.url.is_empty() {
        owner.url = table.url;
    }
    if owner.post.is_empty() {
        owner.post = table.post;
    }
}

/// The connection with the table's address. Where one of the two has none, the connection that
/// fills the table's range, or else the first of its type.
fn owner(table: &Connection, connections: &[DataConnection]) -> Option<usize> {
    let candidates = || connections.iter().take(MOST_MATCHED_CONNECTIONS);
    let own = address(table);
    let range = format!("!{}", table.name.as_str());
    let may_match = |data: &DataConnection| own.is_empty() || address(&data.connection).is_empty();
    let by_address =
        || candidates().position(|data| !own.is_empty() && address(&data.connection) == own);
    let by_range = || candidates().position(|data| may_match(data) && data.range.ends_with(&range));
    let by_type = || {
        candidates()
            .position(|data| may_match(data) && data.connection.source_type == table.source_type)
    };
    by_address().or_else(by_range).or_else(by_type)
}

#[cfg(test)]
mod tests {
    use connlint_fixtures::binary_workbook::{
        data_connection, query_table, workbook_stream, xls_record,
    };
    use connlint_model::Fragment;

    use super::*;
    use crate::testing::read;

    const STRING: &str = "DSN=Ledger;Description=long enough to be stored in several pieces";

    #[test]
    fn a_connection_that_is_written_twice_is_one_item() {
        let stream = workbook_stream(&[data_connection(STRING), query_table(STRING)].concat());
        let output = read(&WorkbookStream, "Workbook", stream);
        assert_eq!((output.content.items.len(), output.damage), (1, None));
    }

    #[test]
    fn a_span_counts_in_the_stream_past_the_records_that_were_not_kept() {
        let stream =
            workbook_stream(&[xls_record(0x00FC, &[7; 500]), query_table(STRING)].concat());
        let output = read(&WorkbookStream, "Workbook", &stream);
        let Fragment::ConnectionString(string, _) = &output.content.items[0].fragments[1] else {
            panic!()
        };
        let written = &stream[string.slice(0..3).span().range()];
        assert_eq!(
            written.iter().filter(|&&byte| byte != 0).collect::<Vec<_>>(),
            [&b'D', &b'S', &b'N']
        );
    }

    #[test]
    fn an_encrypted_workbook_is_opaque() {
        let output =
            read(&WorkbookStream, "Workbook", workbook_stream(&xls_record(0x002F, &[1, 0])));
        assert_eq!(output.reason(), "the workbook is encrypted with a password");
    }
}
