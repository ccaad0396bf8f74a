//! A database's tables, by name.

use std::ops::Range;

use connlint_model::Skip;

use super::free_space::FreeSpace;
use super::pages::{Cell, FILE_HEADER_SIZE, Pages};
use super::record::{self, Encoding, Value};

const SIGNATURE: &[u8] = b"SQLite format 3\0";
/// In the file's header (section 1.3).
const PAGE_SIZE_OFFSET: usize = 16;
const RESERVED_OFFSET: usize = 20;
/// The last byte of a 32-bit number.
const ENCODING_OFFSET: usize = 59;
const UTF16_LE: u8 = 2;
const UTF16_BE: u8 = 3;
/// It does not fit its field, which then has 1.
const LARGEST_PAGE: usize = 1 << 16;
const SMALLEST_USABLE: usize = 480;
const SCHEMA_ROOT: u32 = 1;

/// An open database.
pub struct Database<'a> {
    pages: Pages<'a>,
    encoding: Encoding,
    /// Those that have not been read.
    tables: Vec<Table>,
}

struct Table {
    name: String,
    root: u32,
    /// Its `CREATE TABLE`.
    sql: String,
}

/// One row, whose columns are found by name. One that is missing is null.
pub struct Row<'a> {
    /// The value of an `INTEGER PRIMARY KEY`, which is not stored a second time.
    pub id: i64,
    /// Where it starts in the file, as far as it lies on one page.
    pub place: Range<usize>,
    columns: &'a [String],
    values: Vec<Value<'a>>,
}

impl Row<'_> {
    /// `None` where it is null, empty or a number.
    pub fn text(&self, column: &str) -> Option<&str> {
        match self.value(column)? {
            Value::Text(text) if !text.is_empty() => Some(text),
            _ => None,
        }
    }

    /// `None` where it is anything but an integer.
    pub fn number(&self, column: &str) -> Option<i64> {
        match self.value(column)? {
            Value::Integer(number) => Some(*number),
            _ => None,
        }
    }

    fn value(&self, column: &str) -> Option<&Value<'_>> {
        self.values
            .iter()
            .zip(self.columns)
            .find(|(_, name)| name.eq_ignore_ascii_case(column))
            .map(|(value, _)| value)
    }
}

fn corrupt() -> Skip {
    Skip::unreadable("the model's SQLite database is cut off or corrupt")
}

impl<'a> Database<'a> {
    /// Reads the header and the list of tables.
    pub fn open(bytes: &'a [u8]) -> Result<Self, Skip> {
        let header = bytes
            .get(..FILE_HEADER_SIZE)
            .filter(|header| header.starts_with(SIGNATURE))
            .ok_or_else(corrupt)?;
        let page_size =
            match u16::from_be_bytes([header[PAGE_SIZE_OFFSET], header[PAGE_SIZE_OFFSET + 1]]) {
                1 => LARGEST_PAGE,
                size => size.into(),
            };
        let usable = page_size
            .checked_sub(header[RESERVED_OFFSET].into())
            .filter(|&usable| usable >= SMALLEST_USABLE);
        let mut pages = Pages::new(bytes, page_size, usable.ok_or_else(corrupt)?);
        let encoding = match header[ENCODING_OFFSET] {
            UTF16_LE => Encoding::Utf16 { from_bytes: u16::from_le_bytes },
            UTF16_BE => Encoding::Utf16 { from_bytes: u16::from_be_bytes },
            _ => Encoding::Utf8,
        };
        let mut tables = Vec::new();
        let schema = pages.walk(SCHEMA_ROOT, |cell| {
            record::values(&cell.payload, encoding).map(|values| tables.extend(Table::new(&values)))
        });
        schema.ok_or_else(corrupt)?;
        Ok(Self { pages, encoding, tables })
    }

    /// Hands `visit` each row of the table. One that is missing, or has been read, has none.
    pub fn read(&mut self, name: &str, mut visit: impl FnMut(&Row<'_>)) -> Result<(), Skip> {
        let Some(index) =
            self.tables.iter().position(|table| table.name.eq_ignore_ascii_case(name))
        else {
            return Ok(());
        };
        let Table { root, sql, .. } = &self.tables.swap_remove(index);
        let columns = &columns(sql);
        let result = self.pages.walk(*root, |Cell { row_id, place, payload }| {
            let values = record::values(&payload, self.encoding)?;
            visit(&Row { id: row_id, place, columns, values });
            Some(())
        });
        result.ok_or_else(corrupt)
    }

    /// Walks the tables that have not been read, to find what none of them uses.
    pub fn into_free_space(mut self) -> Result<FreeSpace, Skip> {
        for table in &self.tables {
            self.pages.walk(table.root, |_| Some(())).ok_or_else(corrupt)?;
        }
        Ok(FreeSpace { used: self.pages.used, encoding: self.encoding })
    }
}

impl Table {
    /// From a row of the schema table. A virtual table has no root.
    fn new(values: &[Value<'_>]) -> Option<Self> {
        let [Value::Text(kind), Value::Text(name), _, Value::Integer(root @ 1..), Value::Text(sql)] =
            values
        else {
            return None;
        };
        let root = u32::try_from(*root).ok().filter(|_| kind == "table")?;
        Some(Self { name: name.to_string(), root, sql: sql.to_string() })
    }
}

/// The first word of each definition in `CREATE TABLE name (…)`. Constraints come last, and so
/// name no value.
fn columns(sql: &str) -> Vec<String> {
    let (_, definitions) = sql.split_once('(').unwrap_or_default();
    let mut depth = 0;
    let ends_definition = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    let names = definitions
        .split(ends_definition)
        .map(|definition| definition.split_whitespace().next().unwrap_or_default());
    names.map(|name| name.trim_matches(['[', ']', '"', '`', ')']).to_owned()).collect()
}

#[test]
fn columns_are_named_with_any_quotes() {
    let found = columns(
        "CREATE TABLE [T]( [ID] INTEGER, \"Size\" DECIMAL(1, 2), Name, PRIMARY KEY(\"ID\" ASC) )",
    );
    assert_eq!(found[..3], ["ID", "Size", "Name"]);
}
