//! The fragments that each kind of piece gives.

use std::sync::Arc;

use connlint_model::{
    Authentication, Code, Constants, DetailKind, Dialect, Flag, Fragment, Language, Origin, Role,
};
use connlint_source::{Pair, Text};
use connlint_syntax::code::literals_with_gaps;
use connlint_syntax::xml::Element;

use super::description::Piece;
use super::elements;
use crate::markup::{is_one_of, is_true};

/// What a report that gets its data from its host program has for a connection string.
const NO_CONNECTION: &str = "/* Local Connection */";

/// A report's types, and the numbers that a package has for the same: COM's `VARENUM` in a
/// variable, and .NET's `TypeCode` in a project's parameter. Text is 8 in the one, which in the
/// other is a 16-bit number, and 18 in the other, so neither is here.
const SCALAR_TYPES: &[&str] = &[
    "Boolean", "Integer", "Float", "DateTime", "2", "3", "4", "5", "6", "7", "9", "10", "11", "12",
    "14", "15", "16", "17", "19", "20", "21",
];

const CONNECTION_STRING: &str = "ConnectionString";
/// The properties whose expression is a command line.
const ARGUMENTS: &str = "Arguments";

/// What all the items of a file share.
pub(super) struct Context<'a> {
    pub has_basic_expressions: bool,
    pub constants: Arc<Constants>,
    pub is_connection_string: &'a dyn Fn(&str) -> bool,
}

/// The pieces of one item so far.
pub(super) struct Pieces<'a> {
    context: &'a Context<'a>,
    pub fragments: Vec<Fragment>,
    pub scripts: Vec<Code>,
    pub name: Text,
    /// Whether it has a connection string, which makes any item a connection.
    pub has_string: bool,
    /// The property that a configuration sets, if it is one of a connection.
    property: Option<Text>,
    /// The type of data source or manager, in lower case. It decides what its string is.
    source_type: String,
    /// Whether its variable is declared as something other than text.
    is_scalar: bool,
}

impl<'a> Pieces<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        Self {
            context,
            fragments: Vec::new(),
            scripts: Vec::new(),
            name: Text::default(),
            has_string: false,
            property: None,
            source_type: String::new(),
            is_scalar: false,
        }
    }

    pub fn add_element(&mut self, piece: Piece, element: Element<'_>) {
        match piece {
            Piece::Expression => {
                let property =
                    element.attribute("Name").filter(|_| element.is("PropertyExpression"));
                self.add_expression(property, element.text());
            }
            Piece::Script => self.scripts.extend(script(element)),
            Piece::JoinedConnectionString => {
                let mut string = Text::default();
                let pieces = element.children().filter(|child| child.is("Connection"));
                pieces.for_each(|piece| string.push(piece.text().as_slice()));
                self.add_text(Piece::ConnectionString, string);
            }
            Piece::WindowsAccount | Piece::Attributes | Piece::Properties | Piece::Process => {
                self.fragments.extend(elements::of_element(piece, element))
            }
            _ => self.add_text(piece, element.text()),
        }
    }

    pub fn add_text(&mut self, piece: Piece, text: Text) {
        let expression =
            text.as_slice().strip_prefix('=').filter(|_| self.context.has_basic_expressions);
        let Some(expression) = expression else { return self.add_plain(piece, text) };
        self.add_plain(piece, literals_with_gaps(Language::VisualBasic, expression));
        if piece == Piece::ConnectionString {
            let name = Text::derived(CONNECTION_STRING, text.span());
            let code = self.code(Language::VisualBasic, expression.to_text());
            self.fragments.push(Fragment::expression(Some(name), code));
        }
    }

    fn add_plain(&mut self, piece: Piece, text: Text) {
        if text.is_empty() {
            return;
        }
        let fragment = match piece {
            Piece::Name => Fragment::Name(self.named(text)),
            Piece::Label => Fragment::Label(self.named(text)),
            Piece::Provider => {
                // A .NET type goes on with its assembly.
                let provider = text.as_slice().before(',').trim();
                self.source_type = provider.to_ascii_lowercase();
                Fragment::Provider(provider.to_text())
            }
            Piece::ConnectionString if text.as_str() == NO_CONNECTION => return,
            Piece::ConnectionString => self.connection_string(text),
            Piece::MaybeConnectionString if self.is_string(&text) => self.connection_string(text),
            Piece::Server => Fragment::Server(text),
            Piece::User => Fragment::User(text),
            Piece::Password => Fragment::Password(text),
            Piece::Integrated if is_one_of(&text, &["Prompt"]) => {
                Fragment::Authentication(Authentication::Prompt)
            }
            Piece::Integrated if is_true(&text) || is_one_of(&text, &["Integrated"]) => {
                Fragment::Flag(Flag::Integrated)
            }
            Piece::Url => Fragment::Address(text, Role::Data),
            Piece::Definition => Fragment::Address(text, Role::Definition),
            Piece::Query if text.starts_with('<') => {
                self.fragments.push(Fragment::Sql(text.clone()));
                Fragment::Late(vec![Fragment::Body(text)])
            }
            Piece::Sql | Piece::Query => Fragment::Sql(text),
            Piece::JobSql => Fragment::JobSql(text),
            Piece::DataType => return self.is_scalar = is_one_of(&text, SCALAR_TYPES),
            Piece::Variable => return self.add_variable(text),
            Piece::Choice => {
                let named = Fragment::value(self.name.clone(), text.clone(), Origin::Variable);
                let all =
                    if self.is_scalar { Vec::new() } else { vec![named, Fragment::Literal(text)] };
                Fragment::Late(all)
            }
            Piece::Argument => Fragment::value(self.name.clone(), text, Origin::Parameter),
            Piece::Link if text.contains("://") => Fragment::Literal(text),
            Piece::Expression => return self.add_expression(None, text),
            Piece::PropertyPath => self.property_path(&text),
            Piece::ConfiguredValue => return self.add_configured_value(text),
            Piece::Author => Fragment::Detail(DetailKind::Author, text),
            _ => return,
        };
        self.fragments.push(fragment);
    }

    fn named(&mut self, name: Text) -> Text {
        self.name = name.clone();
        name
    }

    fn is_string(&self, text: &str) -> bool {
        text.trim_end_matches(';').contains(';') && (self.context.is_connection_string)(text)
    }

    /// A variable with a whole connection string is there for a connection to take it.
    fn add_variable(&mut self, text: Text) {
        if self.is_scalar {
            return self
                .fragments
                .push(Fragment::Scalar(Box::new(Pair::new(self.name.clone(), text))));
        }
        self.fragments.push(Fragment::value(self.name.clone(), text.clone(), Origin::Variable));
        let is_first_string = !self.has_string && self.is_string(&text);
        let content =
            if is_first_string { self.connection_string(text) } else { Fragment::Literal(text) };
        self.fragments.push(content);
    }

    fn add_expression(&mut self, property: Option<Text>, text: Text) {
        if property.as_deref() == Some(ARGUMENTS) {
            let line = literals_with_gaps(Language::PackageExpression, text.as_slice());
            self.fragments.push(Fragment::CommandLine(line));
        }
        let name = property.unwrap_or_else(|| self.name.clone());
        let code = self.code(Language::PackageExpression, text);
        self.fragments.push(Fragment::expression(Some(name), code));
    }

    fn code(&self, language: Language, text: Text) -> Code {
        Code { constants: Some(Arc::clone(&self.context.constants)), ..Code::new(language, text) }
    }

    /// The item goes by the connection or variable, which is the last name but one in brackets.
    fn property_path(&mut self, path: &Text) -> Fragment {
        let names: Vec<_> =
            path.as_slice().split('[').skip(1).map(|rest| rest.before(']')).collect();
        let (owner, property) = match names[..] {
            [.., owner, property] if path.contains(".Properties[") => (owner, property),
            [.., owner] => (owner, path.as_slice().after_last('.')),
            [] => (path.as_slice(), path.as_slice()),
        };
        self.property = path.contains(".Connections[").then(|| property.to_text());
        Fragment::Label(self.named(owner.after_last(':').to_text()))
    }

    fn add_configured_value(&mut self, text: Text) {
        match self.property.take() {
            Some(property) if is_one_of(&property, &[CONNECTION_STRING]) => {
                self.add_plain(Piece::ConnectionString, text)
            }
            Some(property) => self.fragments.push(Fragment::value(property, text, Origin::Element)),
            None => self.add_variable(text),
        }
    }

    fn connection_string(&mut self, text: Text) -> Fragment {
        self.has_string = true;
        match self.source_type.as_str() {
            // An FTP manager's string is only `host:port`.
            "ftp" if !text.contains(['=', '/']) => {
                let mut url = Text::default();
                url.push_glue("ftp://");
                url.push(text.as_slice());
                Fragment::Address(url, Role::Data)
            }
            "odbc" => Fragment::ConnectionString(text, Some(Dialect::Odbc)),
            _ => Fragment::ConnectionString(text, None),
        }
    }
}

/// A report's code, a task's source file, or one of the nameless texts of a script component.
fn script(element: Element<'_>) -> Option<Code> {
    let file = element.attribute("Name").unwrap_or_default().to_ascii_lowercase();
    if !file.is_empty() && !file.ends_with(".cs") && !file.ends_with(".vb") {
        return None;
    }
    let text = Some(element.text()).filter(|text| text.contains('"') && !text.starts_with('<'))?;
    let is_basic = element.is("Code")
        || file.ends_with(".vb")
        || (file.is_empty() && text.contains("End Sub"));
    Some(Code::new(if is_basic { Language::VisualBasic } else { Language::CSharp }, text))
}
