//! What readers find: typed pieces of text, grouped by the item that they belong to. A reader
//! says which piece is which, and leaves what they mean to analysis.

use connlint_source::{Pair, Slice, Span, Text};

use crate::cells::NamedRange;
use crate::code::{Code, Module};
use crate::fact::{DetailKind, Fact, Origin, Role, SignOn, Stated};
use crate::item::Authentication;

/// No real name is longer, and one name may be copied into any number of findings.
const LONGEST_NAME: usize = 2048;

/// The text as a name, unless it is empty, absurdly long or only partly known.
pub fn known_name(text: Slice<'_>) -> Option<String> {
    let name = text.trim();
    let is_known = !name.has_gap() && !name.has_base64();
    (is_known && (1..=LONGEST_NAME).contains(&name.len())).then(|| name.to_string())
}

/// The grammar of a connection string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Values may stand in `'` or `"`; `==` in a key is `=`. ADO.NET follows the same rules.
    OleDb,
    /// Values may stand in braces; quotes are ordinary characters.
    Odbc,
}

/// Something that a file says about a connection with a switch of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    /// It logs in with the Windows account.
    Integrated,
    /// The program asks for credentials, unless a user is named.
    Prompts,
    /// Its requests carry credentials as they are.
    SendsCredentials,
    /// The password is kept when the file is saved, as the value at this place says.
    SavesPassword(Span),
    /// The connection string decides whether the password is kept.
    SavesPasswordIfPersisted,
    /// Opening the file refreshes it.
    RefreshesOnLoad,
    /// The user deleted it, and the program kept it.
    Deleted,
    /// The program may have made it for a query, or for a source that the unit states elsewhere.
    MayRestate,
}

/// One piece of an item. Analysis takes an item's fragments in order.
#[derive(Clone, Debug)]
pub enum Fragment {
    /// What the item is called. Tools name a connection after its URL or its whole string, so
    /// a name is searched for secrets too.
    Name(Text),
    /// What the item is called, where that text is not the item's own to search.
    Label(Text),
    /// The provider or driver.
    Provider(Text),
    /// What to call the provider if no other fragment names one.
    DefaultProvider(&'static str),
    /// A host, a URL or a path.
    Server(Text),
    /// The database's name.
    Database(Text),
    /// Who logs in, as a driver would take it.
    User(Text),
    /// Whose credentials these are, taken literally.
    Account(Text),
    /// The name of the query that this connection only loads.
    Link(Text),
    /// A whole string. The dialect is `None` where the format does not say.
    ConnectionString(Text, Option<Dialect>),
    /// A connection string that the format keeps as separate pairs.
    ConnectionPairs(Vec<Pair>, Dialect),
    /// An absolute or relative URL, or a path in the place of one.
    Address(Text, Role),
    /// The path of a data file, which may be relative, or a URL in the place of one.
    File(Text),
    /// A request's body: JSON, XML or a form.
    Body(Text),
    /// SQL that a refresh runs.
    Sql(Text),
    /// SQL whose job may be to change data, so that only its credentials matter.
    JobSql(Text),
    /// A formula, with the name of the property that it gives its value to.
    Expression(Box<(Option<Text>, Code)>),
    /// A program and its arguments.
    CommandLine(Text),
    /// A named value.
    Value(Box<Pair>, Origin),
    /// A variable that is declared as a Boolean, a number or a date.
    Scalar(Box<Pair>),
    /// A password that the format gives no key.
    Password(Text),
    /// A description, or another text that was written for people.
    Note(Text),
    /// XML whose elements and attributes may be settings.
    Markup(Text),
    /// A string whose purpose is unknown.
    Literal(Text),
    /// A name that gives something away about the network.
    Detail(DetailKind, Text),
    /// The way of authentication, where the format states it.
    Authentication(Authentication),
    /// A switch that is on.
    Flag(Flag),
    /// Something that needs no analysis, such as a breach of the format's specification.
    Fact(Box<Stated>),
    /// What the item holds but does not use, such as a second connection string.
    Unused(Vec<Fragment>),
    /// What release 0.1.0 did not read, in an item that it did. See [`Setting::is_late`](crate::Setting::is_late).
    Late(Vec<Fragment>),
    /// What stands in a comment.
    Commented(Vec<Fragment>),
    /// A comment that may say `connlint:ignore`, and the stretch that it would speak for.
    Directive(Text, Span),
}

impl Fragment {
    /// A value under its key.
    pub fn value(key: Text, value: Text, origin: Origin) -> Self {
        Self::Value(Box::new(Pair::new(key, value)), origin)
    }

    /// A formula that gives its value to the property `name`.
    pub fn expression(name: Option<Text>, code: Code) -> Self {
        Self::Expression(Box::new((name, code)))
    }

    /// A fact that the reader can state by itself.
    pub fn fact(span: Span, fact: Fact) -> Self {
        Self::Fact(Box::new(Stated { span, fact }))
    }

    /// A requirement of a specification that the file breaks.
    pub fn violation(span: Span, constraint: &'static str, problem: &'static str) -> Self {
        Self::fact(span, Fact::Violation { constraint, problem })
    }

    /// The Secure Store application and the credentials method, if the file states either.
    pub fn sign_on(span: Span, app_id: Option<Slice<'_>>, stored: bool) -> Option<Self> {
        let app_id = app_id.and_then(known_name);
        let is_stated = stored || app_id.is_some();
        is_stated
            .then(|| Self::fact(span, Fact::SignOn(SignOn { app_id, stored, ..SignOn::default() })))
    }

    /// How much of an [`Allowance`](crate::Allowance) it takes to keep this.
    pub fn pieces(&self) -> usize {
        let of_pair = |pair: &Pair| pair.key.stretches() + pair.value.stretches();
        match self {
            Self::Unused(inner) | Self::Late(inner) | Self::Commented(inner) => {
                1 + inner.iter().map(Self::pieces).sum::<usize>()
            }
            Self::ConnectionPairs(pairs, _) => pairs.iter().map(of_pair).sum(),
            Self::Value(pair, _) | Self::Scalar(pair) => of_pair(pair),
            Self::ConnectionString(text, _)
            | Self::Address(text, _)
            | Self::Body(text)
            | Self::Sql(text)
            | Self::JobSql(text)
            | Self::Note(text)
            | Self::Literal(text) => text.stretches(),
            _ => 1,
        }
    }
}

/// A connection or another thing that a finding can name, as it is written.
#[derive(Debug)]
pub struct RawItem {
    /// The first word of a finding's `item`, such as `connection` or `dataset`.
    pub noun: &'static str,
    /// Where the item as a whole is.
    pub span: Span,
    /// Whether this is a data connection, rather than text that only mentions one.
    pub is_connection: bool,
    /// Whether it is a cached copy of other text, which matters only for a secret that it alone has.
    pub is_cache: bool,
    /// Its pieces, in the order that they take effect.
    pub fragments: Vec<Fragment>,
}

impl RawItem {
    /// An item that is no connection.
    pub fn new(noun: &'static str, span: Span, fragments: Vec<Fragment>) -> Self {
        Self { noun, span, is_connection: false, is_cache: false, fragments }
    }

    /// A data connection, which the inventory lists.
    pub fn connection(span: Span, fragments: Vec<Fragment>) -> Self {
        Self { is_connection: true, ..Self::new("connection", span, fragments) }
    }
}

/// One query's M, or a whole section document.
#[derive(Debug)]
pub struct Formula {
    /// The name of a bare formula. A section names its own members.
    pub name: String,
    /// The code.
    pub text: Text,
}

/// Which other formulas a set of them can refer to by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Only those of the same set.
    Own,
    /// Those of every set in the unit that has this scope, in whichever file.
    Unit,
    /// Only those of the same set, which is a cached copy of other formulas.
    Cache,
    /// Likewise, but each is a piece of text that was deleted, and may start and end anywhere.
    Leftover,
}

/// Formulas that can refer to each other.
#[derive(Debug)]
pub struct Queries {
    /// What else they can refer to.
    pub scope: Scope,
    /// In the order of the file.
    pub formulas: Vec<Formula>,
}

/// All that a reader found in one part.
#[derive(Debug, Default)]
pub struct Content {
    /// In the order of the file.
    pub items: Vec<RawItem>,
    /// Its Power Query code.
    pub queries: Vec<Queries>,
    /// Its macros and scripts.
    pub modules: Vec<Module>,
    /// Its cells that a query has asked for.
    pub ranges: Vec<NamedRange>,
    /// How many of its bytes were held at once. Analysis needs memory in proportion.
    pub size: u64,
}
