//! A rectangle of cells, and the `B2:C9` that names one.

use std::ops::{Range, RangeInclusive};

/// A table of settings has no more. The rest of a larger area is not read.
const MOST_ROWS: u32 = 1000;
const MOST_COLUMNS: u32 = 64;
const LETTERS: u32 = 26;
/// The last column is XFD.
const LONGEST_COLUMN_NAME: usize = 3;

/// Rows and columns count from 0.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Area {
    pub rows: RangeInclusive<u32>,
    pub columns: RangeInclusive<u32>,
}

/// What a workbook's main part says of its sheets and names.
#[derive(Default)]
pub(super) struct Outline {
    /// Each with its name and the id of its relationship.
    pub sheets: Vec<(String, String)>,
    /// Each with the index of its sheet.
    pub names: Vec<(String, usize, Area)>,
}

/// A cell of an area, as its sheet has it.
pub(super) struct Found {
    pub row: u32,
    pub column: u32,
    pub content: Content,
    /// In the sheet's part.
    pub place: Range<usize>,
}

pub(super) enum Content {
    Inline(String),
    /// By its index among the workbook's shared strings.
    Shared(usize),
}

impl Found {
    pub fn shared_index(&self) -> Option<usize> {
        match self.content {
            Content::Shared(index) => Some(index),
            Content::Inline(_) => None,
        }
    }
}

impl Area {
    /// Each corner is a row and a column.
    pub fn new(first: (u32, u32), last: (u32, u32)) -> Self {
        let bounded = |first: u32, last: u32, most: u32| {
            first..=last.clamp(first, first.saturating_add(most - 1))
        };
        Self {
            rows: bounded(first.0, last.0, MOST_ROWS),
            columns: bounded(first.1, last.1, MOST_COLUMNS),
        }
    }

    /// `B2` or `$B$2:$C$9`.
    pub fn parse(reference: &str) -> Option<Self> {
        let (first, last) = reference.split_once(':').unwrap_or((reference, reference));
        Some(Self::new(parse_cell(first)?, parse_cell(last)?))
    }

    pub fn contains(&self, row: u32, column: u32) -> bool {
        self.rows.contains(&row) && self.columns.contains(&column)
    }

    /// How far down and across one of its cells is.
    pub fn offsets(&self, row: u32, column: u32) -> (usize, usize) {
        ((row - self.rows.start()) as usize, (column - self.columns.start()) as usize)
    }

    pub fn width(&self) -> usize {
        self.columns.clone().count()
    }

    /// How many cells it has.
    pub fn size(&self) -> usize {
        self.width() * self.rows.clone().count()
    }
}

/// The row and the column.
pub(super) fn parse_cell(name: &str) -> Option<(u32, u32)> {
    let name = name.trim().replace('$', "").to_ascii_uppercase();
    let (letters, digits) = name.split_at(name.find(|c: char| !c.is_ascii_uppercase())?);
    let letters = Some(letters).filter(|letters| letters.len() <= LONGEST_COLUMN_NAME)?;
    let column =
        letters.bytes().fold(0, |column, letter| column * LETTERS + u32::from(letter - b'A') + 1);
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

pub(super) fn cell_name(row: u32, column: u32) -> String {
    let numbers = std::iter::successors(Some(column), |rest| (rest / LETTERS).checked_sub(1));
    let letters: Vec<_> =
        numbers.map(|number| char::from(b'A' + (number % LETTERS) as u8)).collect();
    format!("{}{}", letters.iter().rev().collect::<String>(), u64::from(row) + 1)
}

#[test]
fn a_cells_name_is_read_and_written() {
    for name in ["A1", "Z9", "AA10", "XFD1048576"] {
        let (row, column) = parse_cell(name).unwrap();
        assert_eq!(cell_name(row, column), name);
    }
    assert_eq!(Area::parse("$B$2:c9999"), Some(Area { rows: 1..=1000, columns: 1..=2 }));
    assert_eq!([Area::parse("A:A"), Area::parse("#REF!")], [None, None]);
}
