//! `xl/connections.bin` (MS-XLSB 2.1.7.24).

use connlint_containers::Cursor;
use connlint_model::{Format, Offset};
use connlint_syntax::Text;

use super::{Credentials, Stored, utf16};
use crate::{Head, Input, Reading};

const CONNECTION: u32 = 201;
const DB_PROPS: u32 = 203;
const OLAP_PROPS: u32 = 205;
const WEB_PROPS: u32 = 261;
const PARAMETER: u32 = 267;
const CONNECTIONS: u32 = 429;
const TEXT_WIZARD: u32 = 538;
const OLEDB_15: u32 = 2111;
const DATA_FEED_15: u32 = 2113;
const DB_COMMAND_15: u32 = 2117;

pub(crate) fn detect(head: &Head<'_>) -> bool {
    let mut rest = Cursor(head.bytes);
    let kinds = std::iter::from_fn(|| {
        let (kind, size) = varint(&mut rest, 2).zip(varint(&mut rest, 4))?;
        rest.0 = rest.0.get(size as usize..).unwrap_or_default();
        Some(kind)
    });
    head.name == "connections.bin"
        && kinds.take(3).any(|kind| matches!(kind, CONNECTIONS | CONNECTION))
}

pub(crate) fn read(reading: &mut Reading<'_>, input: &Input<'_>) {
    let part = reading.part(input.inside, Format::Workbook, None);
    let mut connections: Vec<Stored> = Vec::new();
    let mut rest = Cursor(input.bytes);
    let mut whole = true;
    while !rest.0.is_empty() {
        let Some((kind, size)) = varint(&mut rest, 2).zip(varint(&mut rest, 4)) else {
            whole = false;
            break;
        };
        let start = input.bytes.len() - rest.0.len();
        let payload = rest.bytes(size as usize).unwrap_or_else(|| std::mem::take(&mut rest.0));
        let record = Record { fields: Cursor(payload), end: start + payload.len() };
        if kind == CONNECTION {
            connections.push(Stored { at: start as Offset, ..Stored::default() });
        }
        whole &= payload.len() == size as usize;
        whole &= connections.last_mut().is_none_or(|stored| record.read(kind, stored).is_some());
    }
    reading
        .damaged(input.inside, (!whole).then_some("a connection record is cut off or malformed"));
    connections.into_iter().for_each(|stored| _ = reading.add(part, stored.facts()));
}

/// Seven bits a byte, lowest first.
fn varint(cursor: &mut Cursor<'_>, longest: u32) -> Option<u32> {
    let mut value = 0;
    for index in 0..longest {
        let byte = cursor.u8()?;
        value |= u32::from(byte & 0x7F) << (7 * index);
        if byte < 0x80 {
            break;
        }
    }
    Some(value)
}

#[derive(Clone, Copy)]
struct Record<'a> {
    fields: Cursor<'a>,
    /// Where the record ends in the part. Offsets only keep the strings apart.
    end: usize,
}

impl Record<'_> {
    fn string(&mut self) -> Option<Text> {
        let at = (self.end - self.fields.0.len()) as Offset;
        let units =
            self.fields.u32().map(|units| if units == u32::MAX { 0 } else { units as usize })?;
        Some(Text::new(utf16(self.fields.bytes(units.checked_mul(2)?)?), at))
    }

    fn string_if(&mut self, present: bool) -> Option<Text> {
        if present { self.string() } else { Some(Text::default()) }
    }

    /// The strings in a record whose other fields vary.
    fn strings(mut self) -> Vec<Text> {
        let mut found = Vec::new();
        while self.fields.0.len() > 4 {
            let mut attempt = self;
            // A length of 1 to 2,047, and then no control character.
            let plausible = match *self.fields.0 {
                [low, high @ 0..8, 0, 0, first, second, ..] => {
                    low | high != 0 && (first >= b' ' || second > 0)
                }
                _ => false,
            };
            match plausible.then(|| attempt.string()).flatten().filter(|text| !text.contains('\0'))
            {
                Some(text) => {
                    found.push(text);
                    self = attempt;
                }
                None => _ = self.fields.u8(),
            }
        }
        found
    }

    fn read(mut self, kind: u32, stored: &mut Stored) -> Option<()> {
        match kind {
            CONNECTION => {
                let fixed = self.fields.bytes(23)?;
                let (flags, present) = (fixed[6], fixed[8]);
                (stored.save_password, stored.deleted, stored.refresh_on_load) =
                    (fixed[2] == 1, flags & 0x04 != 0, flags & 0x20 != 0);
                stored.kind = Cursor::at(fixed, 10).u32()?;
                stored.credentials =
                    if fixed[22] == 2 { Credentials::Stored } else { Credentials::Unstated };
                stored.source_file = self.string_if(present & 0x01 != 0)?;
                stored.connection_file = self.string_if(present & 0x02 != 0)?;
                stored.description = self.string_if(present & 0x04 != 0)?;
                stored.name = self.string()?;
                stored.sso_id = self.string_if(present & 0x10 != 0)?;
            }
            DB_PROPS => {
                let (kind, present) = (self.fields.u32()?, self.fields.u8()?);
                stored.strings.push(self.string()?);
                stored.command(kind, self.string_if(present & 0x02 != 0)?);
                stored.command(kind, self.string_if(present & 0x01 != 0)?);
            }
            OLAP_PROPS => {
                let present = self.fields.bytes(6)?[5];
                stored.strings.push(self.string_if(present & 0x01 != 0)?);
            }
            WEB_PROPS => {
                let present = self.fields.bytes(5)?[4];
                stored.url = self.string_if(present & 0x04 != 0)?;
                stored.post = self.string_if(present & 0x01 != 0)?;
                stored.edit_page = self.string_if(present & 0x02 != 0)?;
            }
            OLEDB_15 | DATA_FEED_15 => stored.strings.extend(self.strings()),
            DB_COMMAND_15 => stored.sql.extend(self.strings()),
            TEXT_WIZARD => stored.url = self.strings().pop().unwrap_or_default(),
            // The low bits are 1 where the value is stored, rather than prompted for or in a cell.
            PARAMETER if self.fields.u16()? & 7 == 1 => {
                if let [name, .., value] = &self.strings()[..] {
                    stored.parameters.push((name.clone(), value.clone()));
                }
            }
            _ => {}
        }
        Some(())
    }
}
