//! Where something is: a route through containers, and a position in the innermost text.

use std::sync::Arc;

/// A byte offset into a part's decoded text, or into its records if it is binary.
pub type Offset = u32;

/// Both count from 1. A column counts Unicode code points, after any byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub path: String,
    /// The members that lead from `path` to the innermost part.
    pub inside: Vec<String>,
    pub position: Option<Position>,
    /// How many of `inside` lead to a file of its own. The rest are parts of that file, and
    /// their names may change whenever it is saved.
    pub file_depth: usize,
    pub document: Option<Arc<Document>>,
    /// The commit that brought this content in, in a history scan.
    pub commit: Option<Arc<str>>,
}

/// What a SharePoint export says that a payload was.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Document {
    pub url: String,
    pub version: Option<String>,
    /// How many of `inside` lead to the payload.
    pub depth: usize,
}

impl Location {
    pub fn new(path: String) -> Self {
        Self { path, ..Self::default() }
    }

    /// A file in the archive at this location.
    pub fn member(&self, name: &str) -> Self {
        let mut member = self.part(&[name.to_owned()]);
        member.file_depth = member.inside.len();
        member
    }

    /// A part of the file at this location.
    pub fn part(&self, names: &[String]) -> Self {
        let mut part = self.clone();
        part.inside.extend_from_slice(names);
        part
    }

    pub fn url(&self) -> Option<&str> {
        self.document.as_ref().map(|document| &*document.url)
    }

    /// The members that lead to the file, without its own parts. A document's URL stands for its
    /// payload, whose name changes with every export.
    pub fn members(&self) -> impl Iterator<Item = &str> {
        let payload = self.document.as_ref().map_or(0, |document| document.depth);
        self.url()
            .into_iter()
            .chain(self.inside[payload..self.file_depth].iter().map(String::as_str))
    }

    /// The file as a person would look for it: from its SharePoint URL on, else from its path.
    pub fn file(&self) -> String {
        let path = self.document.is_none().then_some(&*self.path);
        path.into_iter().chain(self.members()).collect::<Vec<_>>().join(" > ")
    }

    /// The whole route, down to the innermost part.
    pub fn route(&self) -> String {
        self.inside.iter().fold(self.path.clone(), |route, name| route + " > " + name)
    }
}

/// What follows the last slash.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// A file's name without its folders and extensions.
pub fn stem(path: &str) -> &str {
    let name = file_name(path);
    name.split('.').find(|piece| !piece.is_empty()).unwrap_or(name)
}

/// Turns offsets into positions without keeping the text.
#[derive(Debug)]
pub struct Lines {
    starts: Vec<Offset>,
    /// Where the bytes are that continue a character, and so take no column.
    continuations: Vec<Offset>,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\r', b'\n', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let wide = if text.is_ascii() { &[] } else { bytes };
        Self {
            starts: [0].into_iter().chain(ends.map(|at| at as Offset + 1)).collect(),
            continuations: (0..)
                .zip(wide)
                .filter(|(_, byte)| matches!(byte, 0x80..0xC0))
                .map(|(at, _)| at)
                .collect(),
        }
    }

    pub fn position(&self, at: Offset) -> Position {
        let line = self.starts.partition_point(|&start| start <= at);
        let start = self.starts[line - 1];
        let before = |end| self.continuations.partition_point(|&byte| byte < end) as u32;
        Position { line: line as u32, column: at - start - (before(at) - before(start)) + 1 }
    }
}

#[test]
fn every_line_end_counts_once_and_columns_count_characters() {
    let text = "a\r\nb\rc\nüé=x";
    let at = text.find('x').unwrap() as Offset;
    assert_eq!(Lines::new(text).position(at), Position { line: 4, column: 4 });
}
