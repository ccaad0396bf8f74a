//! Picks the connection records out of the stream, and joins their continuations (MS-XLS 2.1.4).

use std::io::{self, BufReader, Read};
use std::ops::Range;

use connlint_containers::Budget;
use connlint_model::Skip;
use connlint_source::{PartId, Span};

/// Types of record.
const EOF: u16 = 0x000A;
const FILE_PASS: u16 = 0x002F;
const CONTINUE: u16 = 0x003C;
const BOUND_SHEET: u16 = 0x0085;
pub(super) const SX_STRING: u16 = 0x00CD;
pub(super) const DB_QUERY: u16 = 0x00DC;
pub(super) const QSI: u16 = 0x01AD;
pub(super) const EXT_STRING: u16 = 0x0804;
pub(super) const TXT_QRY: u16 = 0x0805;
const BOF: u16 = 0x0809;
pub(super) const OLE_DB_CONN: u16 = 0x080A;
const CONTINUE_FRT: u16 = 0x0812;
const CONTINUE_FRT11: u16 = 0x0875;
pub(super) const DCONN: u16 = 0x0876;
const CONTINUE_FRT12: u16 = 0x087F;

/// A record's type and size.
const HEADER_SIZE: usize = 4;
/// What the newer kinds of continuation have before their data.
const FRT_HEADER_SIZE: usize = 4;
const FRT_REF_HEADER_SIZE: usize = 12;
/// Where BoundSheet8 has its `dt`, and the one type of sheet that has no substream.
const SHEET_TYPE_OFFSET: usize = 5;
const VBA_MODULE: u8 = 6;
/// How the BOF of an Excel 5 or 95 workbook starts: its version, and the type for globals.
const EXCEL_95_WORKBOOK: &[u8] = &[0x00, 0x05, 0x05];

const LARGEST_RECORD: usize = 1 << 20;
/// Excel cannot save a longer stream, and a span could not count in one.
const LARGEST_STREAM: usize = 1 << 31;
/// What keeping a record, or a piece of one, costs beside its bytes.
const RECORD_OVERHEAD: u64 = 96;
const READ_BUFFER: usize = 1 << 16;

/// Whether a stream starts with the BOF record of Excel 5 or later: its type, one of its two
/// sizes, and one of its two versions.
pub(super) fn opens_workbook(head: &[u8]) -> bool {
    matches!(head, [0x09, 0x08, 8 | 16, 0, 0, 5 | 6, ..])
}

/// A record with its continuations.
pub(super) struct Record {
    pub kind: u16,
    pub payload: Vec<u8>,
    part: PartId,
    /// Where each piece starts, in the payload and in the stream.
    pieces: Vec<(usize, usize)>,
}

impl Record {
    fn append(&mut self, bytes: &[u8], stream_offset: usize) {
        self.pieces.push((self.payload.len(), stream_offset));
        self.payload.extend_from_slice(bytes);
    }

    fn stream_offset(&self, index: usize) -> usize {
        let started = self.pieces.partition_point(|&(start, _)| start <= index);
        let (start, offset) = self.pieces[started - 1];
        offset + index - start
    }

    /// Where `range` of the payload lies in the stream.
    pub fn span_of(&self, range: Range<usize>) -> Span {
        let start = self.stream_offset(range.start);
        let end = range.last().map_or(start, |last| self.stream_offset(last) + 1);
        Span::derived(self.part, start..end)
    }

    pub fn span(&self) -> Span {
        self.span_of(0..self.payload.len())
    }
}

/// The records before an error are kept.
pub(super) fn gather(
    stream: impl Read,
    part: PartId,
    budget: &Budget,
    records: &mut Vec<Record>,
) -> Result<(), Skip> {
    let mut reader = RecordReader::new(stream);
    let mut kept_size = 0;
    let mut is_keeping = false;
    while let Some(kind) = reader.next()? {
        let header_size = continuation_header_size(kind);
        if header_size.is_none() {
            is_keeping = matches!(
                kind,
                DCONN | DB_QUERY | QSI | OLE_DB_CONN | EXT_STRING | SX_STRING | TXT_QRY
            );
            if is_keeping {
                records.push(Record { kind, payload: Vec::new(), part, pieces: Vec::new() });
            }
        }
        let Some(record) = records.last_mut().filter(|_| is_keeping) else { continue };
        let data = reader.payload.get(header_size.unwrap_or(0)..).unwrap_or_default();
        record.append(data, reader.position - data.len());
        if record.payload.len() > LARGEST_RECORD {
            return Err(Skip::unreadable("a connection record is larger than 1 MiB"));
        }
        kept_size += data.len() as u64 + RECORD_OVERHEAD;
        budget.admit_part(kept_size)?;
    }
    Ok(())
}

/// `None` for a record that continues no other.
fn continuation_header_size(kind: u16) -> Option<usize> {
    match kind {
        CONTINUE => Some(0),
        CONTINUE_FRT => Some(FRT_HEADER_SIZE),
        CONTINUE_FRT11 | CONTINUE_FRT12 => Some(FRT_REF_HEADER_SIZE),
        _ => None,
    }
}

/// Reads every record in turn.
struct RecordReader<R> {
    stream: BufReader<R>,
    /// Of the record that was read last.
    payload: Vec<u8>,
    position: usize,
    /// How many substreams have had their BOF and not their EOF.
    open_substreams: usize,
    /// How many of the sheets that the workbook lists have not begun.
    sheets_to_come: usize,
    is_excel_95: bool,
}

impl<R: Read> RecordReader<R> {
    fn new(stream: R) -> Self {
        let stream = BufReader::with_capacity(READ_BUFFER, stream);
        Self {
            stream,
            payload: Vec::new(),
            position: 0,
            open_substreams: 0,
            sheets_to_come: 0,
            is_excel_95: false,
        }
    }

    /// The next record's type; `None` after the last.
    fn next(&mut self) -> Result<Option<u16>, Skip> {
        let is_between_substreams = self.open_substreams == 0;
        let mut header = [0; HEADER_SIZE];
        match self.stream.read_exact(&mut header) {
            Err(error) if is_between_substreams && error.kind() == io::ErrorKind::UnexpectedEof => {
                return Ok(None);
            }
            other => other?,
        }
        let [kind_low, kind_high, size_low, size_high] = header;
        let kind = u16::from_le_bytes([kind_low, kind_high]);
        // After the last sheet comes padding or, in an embedded workbook, whatever was there before.
        if is_between_substreams && self.sheets_to_come == 0 && kind != BOF {
            return Ok(None);
        }
        self.payload.resize(u16::from_le_bytes([size_low, size_high]).into(), 0);
        self.stream.read_exact(&mut self.payload)?;
        self.position += HEADER_SIZE + self.payload.len();
        self.check(kind)?;
        Ok(Some(kind))
    }

    fn check(&mut self, kind: u16) -> Result<(), Skip> {
        match kind {
            _ if self.position > LARGEST_STREAM => {
                return Err(Skip::unreadable("the workbook is larger than 2 GiB"));
            }
            BOF => {
                if self.open_substreams == 0 {
                    self.is_excel_95 |= self.payload.starts_with(EXCEL_95_WORKBOOK);
                    self.sheets_to_come = self.sheets_to_come.saturating_sub(1);
                }
                self.open_substreams += 1;
            }
            BOUND_SHEET if self.payload.get(SHEET_TYPE_OFFSET) != Some(&VBA_MODULE) => {
                self.sheets_to_come += 1
            }
            EOF => self.open_substreams = self.open_substreams.saturating_sub(1),
            FILE_PASS => return Err(Skip::opaque("the workbook is encrypted with a password")),
            DB_QUERY if self.is_excel_95 => {
                return Err(Skip::opaque(
                    "the workbook has queries in the Excel 95 format; save it in a newer one",
                ));
            }
            _ => {}
        }
        Ok(())
    }
}

#[test]
fn leftover_bytes_count_only_once_every_sheet_has_been_read() {
    use connlint_fixtures::binary_workbook::{workbook_stream, xls_record};
    let globals = workbook_stream(&xls_record(BOUND_SHEET, &[0; 8]));
    let sheet = workbook_stream(&xls_record(QSI, &[]));
    let kept = |pieces: &[&[u8]]| {
        let mut records = Vec::new();
        gather(&pieces.concat()[..], PartId(0), &Budget::default(), &mut records)
            .map(|()| records.len())
            .ok()
    };
    assert_eq!(kept(&[&globals, &sheet, b"leftover"]), Some(1));
    assert_eq!(kept(&[&globals, &[0; 8], &sheet]), Some(1));
    assert_eq!(kept(&[&globals, b"leftover", &sheet]), None);
}
