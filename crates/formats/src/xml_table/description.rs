//! How the table describes a format.

use connlint_model::Format;
use connlint_source::Text;
use connlint_syntax::xml::Element;

pub(crate) struct XmlFormat {
    pub(super) format: Format,
    /// A file is in this format if it has two of three: a root, a mark and an extension.
    pub(super) roots: &'static [&'static str],
    pub(super) marks: &'static [&'static str],
    pub(super) extensions: &'static [&'static str],
    /// Those of the extensions that no other program uses.
    pub(super) exclusive_extensions: &'static [&'static str],
    pub(super) items: &'static [ItemLayout],
    /// Whether an element that would make an item only wraps, or is wrapped by, the real one.
    pub(super) is_wrapper: fn(Element<'_>) -> bool,
    /// What a text stands for, where the format has expressions.
    pub(super) evaluate: fn(Text) -> Text,
}

impl XmlFormat {
    /// What an entry leaves out.
    pub(super) const fn plain(format: Format) -> Self {
        Self {
            format,
            roots: &[],
            marks: &[],
            extensions: &[],
            exclusive_extensions: &[],
            items: &[],
            is_wrapper: |_| false,
            evaluate: |text| text,
        }
    }
}

/// The noun of the items that the inventory lists.
pub(super) const CONNECTION: &str = "connection";

/// An element that makes an item, and the [paths](super::path) from it to its pieces.
pub(super) struct ItemLayout {
    pub element: &'static str,
    pub noun: &'static str,
    pub pieces: &'static [(&'static str, Piece)],
}

/// What stands at the end of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Piece {
    Name,
    Provider,
    ConnectionString,
    Server,
    User,
    Password,
    /// A switch or a word that may ask for Windows authentication, or for a prompt.
    Integrated,
    Url,
    /// A URL that a description is fetched from.
    Definition,
    /// SQL that a refresh runs.
    Sql,
    /// SQL whose job may be to change data, so that only its credentials matter.
    JobSql,
    /// The declared type of the variable, which must come before it.
    DataType,
    /// The value of what the item's name names.
    Variable,
    Author,
    /// An element with an `Account` and perhaps its `Password`.
    WindowsAccount,
    /// An element whose attributes are the connection's settings.
    Attributes,
    /// An element whose `Property` children are the connection's settings.
    Properties,
}
