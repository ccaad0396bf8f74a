//! The rows of an Access database's tables, under the budget. `jetdb` knows the pages; only those
//! of the tables that are asked for are read.

use std::collections::HashMap;
use std::io::{self, Read, Seek, SeekFrom};

use connlint_model::Skip;
use jetdb::{FileError, PageReader, TableRows, Value};

use crate::budget::Budget;
use crate::shared::{SharedBytes, SharedReader};

/// Where the header names the engine.
const SIGNATURE_OFFSET: usize = 4;
const SIGNATURES: [&[u8]; 2] = [b"Standard Jet DB\0", b"Standard ACE DB\0"];
/// The table that lists all others has its definition on this page.
pub const CATALOG_PAGE: u32 = 2;
/// A value on another page takes a read of that page, however small it is. So the pages that are
/// read may come to several times what is kept.
const READS_PER_PART_SIZE: u64 = 4;
/// What keeping a row costs beside its values.
const ROW_OVERHEAD: u64 = 128;

const CORRUPT: &str = "the Access database is cut off or corrupt";

/// An open database.
pub struct Database<'a> {
    pages: PageReader,
    budget: &'a Budget,
    /// The bytes of the rows that have been handed out.
    kept: u64,
    is_cut_off: bool,
}

/// One row, with the columns that were asked for.
pub struct Row<'a> {
    names: &'a [&'a str],
    columns: &'a [Option<usize>],
    values: Vec<Value>,
    /// Where its page starts in the file.
    pub page_offset: u64,
    /// Its number in that page.
    pub number: u16,
}

impl<'a> Database<'a> {
    /// Whether a file with this start is one.
    pub fn is_one(head: &[u8]) -> bool {
        let signature = head.get(SIGNATURE_OFFSET..).unwrap_or_default();
        SIGNATURES.iter().any(|known| signature.starts_with(known))
    }

    /// An .mdb file's password encrypts nothing, so only an .accdb file's is in the way.
    pub fn open(bytes: SharedBytes, budget: &'a Budget) -> Result<Self, Skip> {
        let size = bytes.size();
        let left = budget.limits.part_size.saturating_mul(READS_PER_PART_SIZE);
        let pages =
            PageReader::open_reader(Bounded { inner: bytes.reader(), left }).map_err(skip)?;
        let is_cut_off = !size.is_multiple_of(pages.format().page_size as u64);
        Ok(Self { pages, budget, kept: 0, is_cut_off })
    }

    /// Whether Access 97 or an earlier one wrote it.
    pub fn is_jet3(&self) -> bool {
        self.pages.header().version.is_jet3()
    }

    /// Hands `visit` each row of the table that is defined on this page. Those before an error
    /// have been handed over.
    pub fn read(
        &mut self,
        page: u32,
        names: &[&str],
        mut visit: impl FnMut(Row<'_>),
    ) -> Result<(), Skip> {
        let table = jetdb::read_table_def(&mut self.pages, "", page).map_err(skip)?;
        let position = |name: &&str| {
            table.columns.iter().position(|column| column.name.eq_ignore_ascii_case(name))
        };
        let columns: Vec<_> = names.iter().map(position).collect();
        let wanted: Vec<_> = columns.iter().flatten().copied().collect();
        let calculated = HashMap::new();
        let mut rows = TableRows::new(&table, &calculated).with_columns(&wanted);
        while let Some(found) = rows.next_row(&mut self.pages).map_err(skip)? {
            self.kept += ROW_OVERHEAD + found.values.iter().map(size).sum::<u64>();
            self.budget.admit_part(self.kept)?;
            let page =
                table.data_pages.get(found.position.page as usize).copied().unwrap_or_default();
            let page_offset = u64::from(page) * self.pages.format().page_size as u64;
            visit(Row {
                names,
                columns: &columns,
                values: found.values,
                page_offset,
                number: found.position.row,
            });
        }
        if rows.skipped_rows() > 0 || self.is_cut_off {
            Err(Skip::unreadable(CORRUPT))
        } else {
            Ok(())
        }
    }
}

impl Row<'_> {
    fn value(&self, name: &str) -> Option<&Value> {
        let index = self.names.iter().position(|other| *other == name)?;
        self.values.get(self.columns[index]?)
    }

    /// `None` where it is null or empty.
    pub fn text(&self, column: &str) -> Option<&str> {
        match self.value(column)? {
            Value::Text(text) if !text.is_empty() => Some(text),
            _ => None,
        }
    }

    /// `None` where it is anything but a whole number.
    pub fn number(&self, column: &str) -> Option<i32> {
        match *self.value(column)? {
            Value::Byte(number) => Some(number.into()),
            Value::Int(number) => Some(number.into()),
            Value::Long(number) => Some(number),
            _ => None,
        }
    }

    /// Empty where it is null.
    pub fn bytes(&self, column: &str) -> &[u8] {
        match self.value(column) {
            Some(Value::Binary(bytes)) => bytes,
            _ => &[],
        }
    }
}

fn size(value: &Value) -> u64 {
    match value {
        Value::Text(text) => text.len() as u64,
        Value::Binary(bytes) => bytes.len() as u64,
        _ => size_of::<Value>() as u64,
    }
}

/// The crate's own messages may name what they were reading.
fn skip(error: FileError) -> Skip {
    match error {
        FileError::PasswordRequired | FileError::UnsupportedEncryption { .. } => {
            Skip::opaque("the Access database is encrypted with a password")
        }
        FileError::Io(error) if error.kind() == io::ErrorKind::QuotaExceeded => Skip::unreadable(
            "the Access database's own tables are too large; raise --max-part-size",
        ),
        _ => Skip::unreadable(CORRUPT),
    }
}

/// Ends any circle of pages, by refusing to read more than so much.
struct Bounded {
    inner: SharedReader,
    left: u64,
}

impl Read for Bounded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.left = self.left.checked_sub(length as u64).ok_or(io::ErrorKind::QuotaExceeded)?;
        Ok(length)
    }
}

impl Seek for Bounded {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}
