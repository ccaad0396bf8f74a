//! What the line formats share: a header on the first line, and comments after `;` or `#`.

use connlint_model::Fragment;
use connlint_source::{Slice, Text, strip_prefix_ignore_case};

use crate::head::Head;
use crate::reader::Services;

/// How many comments in a row are looked past for the line that they speak of.
const MOST_COMMENTS_IN_A_ROW: usize = 16;

/// What the first line that is no comment says that the file is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Header {
    Udl,
    Dsn,
    WebQuery,
    DatabaseQuery,
    OlapQuery,
}

impl Header {
    pub fn of(text: &str) -> Option<Self> {
        let lines = text.split(['\r', '\n']).map(str::trim);
        let mut lines = lines.filter(|line| !line.is_empty() && !is_comment(line));
        let first = lines.next()?;
        let is = |header: &str| first.eq_ignore_ascii_case(header);
        if is("[oledb]") {
            Some(Self::Udl)
        } else if is("[odbc]") || is("[odbc data sources]") {
            Some(Self::Dsn)
        } else if is("WEB") && lines.next() == Some("1") {
            Some(Self::WebQuery)
        } else if is("XLODBC") {
            Some(Self::DatabaseQuery)
        } else {
            strip_prefix_ignore_case(first, "QueryType=").map(|_| Self::OlapQuery)
        }
    }
}

/// Whether the file has this header or, having none, has the extension and a connection string.
pub(super) fn is_of_kind(
    head: &Head<'_>,
    header: Header,
    extension: &str,
    services: Services<'_>,
) -> bool {
    match Header::of(head.text()) {
        Some(found) => found == header,
        None => {
            head.is_named(&[extension]) && head.text().lines().any(services.is_connection_string)
        }
    }
}

fn is_comment(line: &str) -> bool {
    line.starts_with([';', '#'])
}

/// What a comment speaks for, unless it stands above a section's header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CommentScope {
    NextLine,
    WholeFile,
}

/// The lines of a file that are not blank, trimmed.
pub(super) struct Layout<'a> {
    text: Slice<'a>,
    all: Vec<Slice<'a>>,
}

impl<'a> Layout<'a> {
    pub fn new(text: &'a Text) -> Self {
        let text = text.as_slice();
        Self { text, all: text.filled_lines().map(Slice::trim_padding).collect() }
    }

    /// Those that are no comments.
    pub fn lines(&self) -> impl Iterator<Item = Slice<'a>> {
        self.all.iter().copied().filter(|line| !is_comment(line))
    }

    /// Those that are neither comments nor headers, as one connection string.
    pub fn joined(&self) -> Text {
        let mut string = Text::default();
        for line in self.lines().filter(|line| !line.starts_with('[')) {
            string.push(line);
            string.push_glue("\n");
        }
        string
    }

    pub fn comments(&self, scope: CommentScope) -> Vec<Fragment> {
        let mut fragments = Vec::new();
        for (index, &comment) in self.all.iter().enumerate().filter(|(_, line)| is_comment(line)) {
            if comment.contains("connlint:") {
                fragments.push(Fragment::Directive(
                    comment.to_text(),
                    self.covered(index, scope).span(),
                ));
            }
            fragments.push(Fragment::Commented(vec![Fragment::Note(
                comment.skip(1).trim_start().to_text(),
            )]));
        }
        fragments
    }

    fn covered(&self, index: usize, scope: CommentScope) -> Slice<'a> {
        let comment = self.all[index];
        let mut near = self.all[index..].iter().take(MOST_COMMENTS_IN_A_ROW);
        let next = near.find(|line| !is_comment(line)).map_or(comment, |line| *line);
        if scope == CommentScope::WholeFile || next.starts_with('[') {
            self.text
        } else {
            comment.through(next)
        }
    }
}
