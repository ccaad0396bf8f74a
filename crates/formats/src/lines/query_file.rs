//! Excel's saved queries: for the web (.iqy), a database (.dqy) and a cube (.oqy).

use connlint_model::{Dialect, Format, Fragment, RawItem, Role};
use connlint_source::Slice;
use connlint_syntax::url;

use super::layout::{CommentScope, Header, Layout};
use crate::head::Head;
use crate::reader::{Input, Output, Reader, Services};

/// A database query opens with its kind and its version.
const DATABASE_HEADER_LINES: usize = 2;

pub(crate) struct QueryFile;

impl Reader for QueryFile {
    fn extensions(&self) -> &'static [&'static str] {
        &["iqy", "dqy", "oqy"]
    }

    fn recognises(&self, head: &Head<'_>, _: Services<'_>) -> bool {
        match Header::of(head.text()) {
            Some(header) => !matches!(header, Header::Udl | Header::Dsn),
            None => {
                head.is_named(&["iqy"]) && head.text().lines().next().is_some_and(opens_web_query)
            }
        }
    }

    fn read(&self, input: &mut Input<'_, '_>) -> Output {
        let text = input.text();
        let mut output = input.text_output(Format::QueryFile, &text);
        let text = output.within_allowance(text);
        let layout = Layout::new(&text);
        let mut fragments = vec![Fragment::Name(input.stem())];
        match Header::of(&text) {
            Some(Header::DatabaseQuery) => fragments.extend(database_query(layout.lines())),
            Some(Header::OlapQuery) => fragments.extend(layout.lines().filter_map(olap_setting)),
            _ => fragments.extend(web_query(layout.lines())),
        }
        fragments.extend(layout.comments(CommentScope::NextLine));
        output.add(RawItem::connection(input.start(), fragments));
        output
    }
}

/// Excel also takes a file that has only the address.
fn opens_web_query(line: &str) -> bool {
    line.contains("://") || line.trim().eq_ignore_ascii_case("WEB")
}

/// The address, then what is posted to it and how the page is formatted.
fn web_query<'a>(lines: impl Iterator<Item = Slice<'a>>) -> impl Iterator<Item = Fragment> {
    let body = lines.skip_while(|line| line.eq_ignore_ascii_case("WEB") || line.as_str() == "1");
    body.enumerate().map(|(index, line)| match index {
        0 => Fragment::Address(line.to_text(), Role::Data),
        _ if url::is_absolute(line) => Fragment::Address(line.to_text(), Role::Mention),
        _ => Fragment::Body(line.to_text()),
    })
}

/// The connection string, the SQL, then parameters and column names.
fn database_query<'a>(lines: impl Iterator<Item = Slice<'a>>) -> impl Iterator<Item = Fragment> {
    lines.skip(DATABASE_HEADER_LINES).enumerate().map(|(index, line)| match index {
        0 => Fragment::ConnectionString(line.to_text(), Some(Dialect::Odbc)),
        1 => Fragment::Sql(line.to_text()),
        _ => Fragment::JobSql(line.to_text()),
    })
}

fn olap_setting(line: Slice<'_>) -> Option<Fragment> {
    let (key, value) = line.split_once('=')?;
    Some(match key.trim().to_ascii_lowercase().as_str() {
        "connection" => Fragment::ConnectionString(value.to_text(), None),
        "commandtext" => Fragment::Sql(value.to_text()),
        _ => Fragment::Note(line.to_text()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::read;

    #[test]
    fn each_kind_of_query_has_its_own_order_of_lines() {
        let found = |text| read(&QueryFile, "q", text).described()[1..].to_vec();
        assert_eq!(found("WEB\n1\nhttps://h/\na=1"), ["Address(https://h/)", "Body(a=1)"]);
        assert_eq!(
            found("XLODBC\n1\nDSN=d\nSELECT 1"),
            ["ConnectionString(DSN=d)", "Sql(SELECT 1)"]
        );
        assert_eq!(
            found("QueryType=OLEDB\nConnection=A=1"),
            ["Note(QueryType=OLEDB)", "ConnectionString(A=1)"]
        );
    }
}
