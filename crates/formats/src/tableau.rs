//! The attributes of a connection, as Tableau's workbooks and flows both have them.

use connlint_model::{Dialect, Fragment};
use connlint_source::{Pair, Text};

/// The attribute with the SQL that is run on connecting.
pub(crate) const INITIAL_SQL: &str = "one-time-sql";

/// All but the initial SQL.
pub(crate) fn settings(attributes: impl Iterator<Item = Pair>) -> Vec<Fragment> {
    let pairs: Vec<_> = attributes.filter(|pair| pair.key.as_str() != INITIAL_SQL).collect();
    let value = |key| {
        pairs.iter().find(|pair| pair.key.eq_ignore_ascii_case(key) && !pair.value.is_empty())
    };
    let file =
        value("filename").map(|name| path(value("directory").map(|pair| &pair.value), &name.value));
    [Fragment::ConnectionPairs(pairs, Dialect::OleDb)]
        .into_iter()
        .chain(file.map(Fragment::File))
        .collect()
}

/// A text file's folder is kept apart from its name.
fn path(folder: Option<&Text>, name: &Text) -> Text {
    let Some(folder) = folder.filter(|_| !name.contains(['/', '\\'])) else { return name.clone() };
    let mut path = folder.as_slice().trim_end_matches(['/', '\\']).to_text();
    path.push_glue(if folder.contains('\\') { "\\" } else { "/" });
    path.push(name.as_slice());
    path
}
