//! How the table describes a format.

use connlint_model::{Constants, Format};
use connlint_syntax::xml::{Element, Xml};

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
    /// Where most files of the format have no connection: one that has, has one of these words.
    pub(super) needs: &'static [&'static str],
    /// What opens and closes a block of C# in the markup. A file with one may start with it, and
    /// need not be well-formed.
    pub(super) code_blocks: Option<[&'static str; 2]>,
    /// Whether elements may be left open.
    pub(super) is_html: bool,
    /// Whether a text that starts with `=` is an expression in Visual Basic.
    pub(super) has_basic_expressions: bool,
    /// What the names in its expressions stand for.
    pub(super) constants: fn(&Xml<'_>) -> Constants,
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
            needs: &[],
            code_blocks: None,
            is_html: false,
            has_basic_expressions: false,
            constants: |_| Constants::new(),
        }
    }
}

/// An element that makes an item, and the [paths](super::path) from it to its pieces.
pub(super) struct ItemLayout {
    /// Its name or, after a `*`, how that ends.
    pub element: &'static str,
    pub noun: &'static str,
    /// Whether it is a connection even without a connection string.
    pub is_connection: bool,
    pub pieces: Paths,
}

pub(super) type Paths = &'static [(&'static str, Piece)];

pub(super) const fn item(element: &'static str, noun: &'static str, pieces: Paths) -> ItemLayout {
    ItemLayout { element, noun, is_connection: false, pieces }
}

pub(super) const fn connection(element: &'static str, pieces: Paths) -> ItemLayout {
    ItemLayout { is_connection: true, ..item(element, "connection", pieces) }
}

impl ItemLayout {
    pub fn fits(&self, element: Element<'_>) -> bool {
        let Some(ending) = self.element.strip_prefix('*') else { return element.is(self.element) };
        let name = element.name();
        name.len()
            .checked_sub(ending.len())
            .and_then(|at| name.get(at..))
            .is_some_and(|own| own.eq_ignore_ascii_case(ending))
    }
}

/// What stands at the end of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Piece {
    Name,
    /// A name that is not searched for secrets.
    Label,
    Provider,
    ConnectionString,
    /// A text that counts only if it is a connection string.
    MaybeConnectionString,
    /// An element whose `Connection` children are the pieces of one string.
    JoinedConnectionString,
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
    /// Another value that the same name may have.
    Choice,
    /// A value that is sent under the item's name.
    Argument,
    /// A text that may be an address.
    Link,
    /// SQL, or the XML that asks a web service for data.
    Query,
    /// A package's expression, which gives its value to the item or to the property that it names.
    Expression,
    /// An element with the `Executable` and the `Arguments` of a program.
    Process,
    /// A module, in the language that its name or its format says.
    Script,
    /// Such as `\Package.Connections[Sales].Properties[Password]`, and the value that is given to it.
    PropertyPath,
    ConfiguredValue,
    Author,
    /// An element with an `Account` and perhaps its `Password`.
    WindowsAccount,
    /// An element whose attributes are the connection's settings.
    Attributes,
    /// An element whose `Property` children are the connection's settings.
    Properties,
}
