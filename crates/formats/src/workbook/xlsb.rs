//! `xl/connections.bin` (MS-XLSB 2.1.7.24).

use connlint_containers::Cursor;
use connlint_model::Format;
use connlint_source::{Pair, Text};

use super::connection::{Connection, Credentials, MALFORMED_RECORD};
use super::record::{Record, records};
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

/// Types of record, without their `BrtBegin`.
const EXT_CONNECTION: u32 = 201;
const EC_DB_PROPS: u32 = 203;
const EC_OLAP_PROPS: u32 = 205;
const EC_WEB_PROPS: u32 = 261;
const EC_PARAM: u32 = 267;
const EXT_CONNECTIONS: u32 = 429;
const EC_TXT_WIZ: u32 = 538;
const OLEDB_PR_15: u32 = 2111;
const DATA_FEED_PR_15: u32 = 2113;
const DB_COMMAND_15: u32 = 2117;

/// The part opens with its list, perhaps after a record or two of a later version.
const OPENING_RECORDS: usize = 3;

/// Of an ExtConnection: its `pc`, bits of its flags, and bits that say which strings it has.
const PASSWORD_SAVED: u8 = 1;
const DELETED: u16 = 0x04;
const REFRESH_ON_LOAD: u16 = 0x20;
const HAS_DATA_FILE: u16 = 0x01;
const HAS_CONNECTION_FILE: u16 = 0x02;
const HAS_DESCRIPTION: u16 = 0x04;
const HAS_SSO_ID: u16 = 0x10;
/// The bits that say which strings an ECDbProps, an ECOlapProps and an ECWebProps have.
const HAS_SERVER_COMMAND: u8 = 0x01;
const HAS_COMMAND: u8 = 0x02;
const HAS_LOCAL_CONNECTION: u8 = 0x01;
const HAS_POST: u8 = 0x01;
const HAS_EDIT_PAGE: u8 = 0x02;
const HAS_URL: u8 = 0x04;
/// The bytes before those bits in an ECOlapProps and an ECWebProps.
const OLAP_OPTIONS: usize = 5;
const WEB_OPTIONS: usize = 4;
/// The low bits of an ECParam, and their value where it is stored rather than asked for or in a cell.
const PARAMETER_TYPE: u16 = 0x7;
const STORED_PARAMETER: u16 = 1;

/// Among other fields, only a number of this size is taken for a string's length.
const PLAUSIBLE_LENGTHS: std::ops::Range<u32> = 1..2048;

pub(crate) struct ConnectionsBin;

impl Reader for ConnectionsBin {
    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        head.name == "connections.bin"
            && records(head.bytes)
                .take(OPENING_RECORDS)
                .any(|record| matches!(record.kind, EXT_CONNECTIONS | EXT_CONNECTION))
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let mut output = input.binary_output(Format::Workbook);
        let mut stream = Cursor::new(input.bytes());
        let mut current: Option<Connection> = None;
        while !stream.rest().is_empty() {
            let Some(mut record) = Record::next(&mut stream, input.id) else {
                output.damaged(Some(MALFORMED_RECORD));
                break;
            };
            if record.kind == EXT_CONNECTION
                && let Some(finished) = current.replace(Connection::new(record.span()))
            {
                output.add(finished.into_item());
            }
            let is_well_formed =
                current.as_mut().is_none_or(|connection| record.add_to(connection).is_some());
            output.damaged((!record.is_whole || !is_well_formed).then_some(MALFORMED_RECORD));
            if !output.take(1) {
                break;
            }
        }
        if let Some(last) = current {
            output.add(last.into_item());
        }
        output
    }
}

impl Record<'_> {
    fn string_if(&mut self, is_present: bool) -> Option<Text> {
        if is_present { self.string() } else { Some(Text::default()) }
    }

    /// The strings in a record whose other fields vary.
    fn all_strings(&mut self) -> Vec<Text> {
        let mut found = Vec::new();
        while !self.fields.rest().is_empty() {
            match self.plausible_string() {
                Some(text) => found.push(text),
                None => _ = self.fields.u8(),
            }
        }
        found
    }

    /// Reads a string if one seems to start here: it has a likely length and no control character
    /// at its start, nor a NUL anywhere.
    fn plausible_string(&mut self) -> Option<Text> {
        let mut ahead = self.fields;
        if !PLAUSIBLE_LENGTHS.contains(&ahead.u32()?) || ahead.u16()? < u16::from(b' ') {
            return None;
        }
        let mut attempt = *self;
        let text = attempt.string().filter(|text| !text.contains('\0'))?;
        *self = attempt;
        Some(text)
    }

    /// `None` where the record ends too early. What came before that has been added.
    fn add_to(&mut self, connection: &mut Connection) -> Option<()> {
        match self.kind {
            EXT_CONNECTION => self.ext_connection(connection)?,
            EC_DB_PROPS => {
                let command_type = self.fields.u32()?;
                let present = self.fields.u8()?;
                connection.strings.push(self.string()?);
                connection.add_command(command_type, self.string_if(present & HAS_COMMAND != 0)?);
                connection
                    .add_command(command_type, self.string_if(present & HAS_SERVER_COMMAND != 0)?);
            }
            EC_OLAP_PROPS => {
                self.fields.bytes(OLAP_OPTIONS)?;
                let present = self.fields.u8()?;
                connection.strings.push(self.string_if(present & HAS_LOCAL_CONNECTION != 0)?);
            }
            EC_WEB_PROPS => {
                self.fields.bytes(WEB_OPTIONS)?;
                let present = self.fields.u8()?;
                connection.url = self.string_if(present & HAS_URL != 0)?;
                connection.post = self.string_if(present & HAS_POST != 0)?;
                connection.edit_page = self.string_if(present & HAS_EDIT_PAGE != 0)?;
            }
            OLEDB_PR_15 | DATA_FEED_PR_15 => connection.strings.extend(self.all_strings()),
            DB_COMMAND_15 => connection.sql.extend(self.all_strings()),
            EC_TXT_WIZ => connection.url = self.all_strings().pop().unwrap_or_default(),
            EC_PARAM if self.fields.u16()? & PARAMETER_TYPE == STORED_PARAMETER => {
                if let [name, .., value] = &self.all_strings()[..] {
                    connection.parameters.push(Pair::new(name.clone(), value.clone()));
                }
            }
            _ => {}
        }
        Some(())
    }

    fn ext_connection(&mut self, connection: &mut Connection) -> Option<()> {
        let _versions = self.fields.u16()?;
        connection.save_password = self.fields.u8()? == PASSWORD_SAVED;
        let _reserved = self.fields.u8()?;
        let _interval = self.fields.u16()?;
        let flags = self.fields.u16()?;
        connection.deleted = flags & DELETED != 0;
        connection.refresh_on_load = flags & REFRESH_ON_LOAD != 0;
        let present = self.fields.u16()?;
        connection.source_type = self.fields.u32()?;
        let _reconnection_method = self.fields.u32()?;
        let _id = self.fields.u32()?;
        connection.credentials = Credentials::from_byte(self.fields.u8()?);
        connection.source_file = self.string_if(present & HAS_DATA_FILE != 0)?;
        connection.connection_file = self.string_if(present & HAS_CONNECTION_FILE != 0)?;
        connection.description = self.string_if(present & HAS_DESCRIPTION != 0)?;
        connection.name = self.string()?;
        connection.sso_id = self.string_if(present & HAS_SSO_ID != 0)?;
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use connlint_fixtures::binary_workbook::connections_part;
    use connlint_fixtures::utf16;
    use connlint_model::Fragment;

    use super::*;
    use crate::testing::read;

    #[test]
    fn a_strings_span_is_its_bytes_in_the_part() {
        let part = connections_part("Ä=1", "https://h/");
        let output = read(&ConnectionsBin, "connections.bin", &part);
        let Fragment::ConnectionString(string, _) = &output.content.items[0].fragments[1] else {
            panic!()
        };
        assert_eq!(part[string.span().range()], utf16("Ä=1"));
        assert!(
            output.described().contains(&"Address(https://h/)".into()) && output.damage.is_none()
        );
    }

    #[test]
    fn a_cut_off_part_keeps_the_connections_before_the_cut() {
        let part = connections_part("A=1", "https://h/");
        let output = read(&ConnectionsBin, "connections.bin", &part[..part.len() - 12]);
        assert!(output.described().contains(&"ConnectionString(A=1)".into()));
        assert_eq!(output.reason(), MALFORMED_RECORD);
    }
}
