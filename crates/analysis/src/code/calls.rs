//! The functions of ADO, DAO, MSXML, .NET and the usual Python and R libraries that take an
//! address or a login. A function goes by its last word, since the type of its object is not known.

use connlint_model::Origin;
use connlint_source::{Text, contains_ignore_case};
use connlint_syntax::code::Node;
use connlint_syntax::url;

/// What a call does with its arguments.
pub(super) enum Call<'a> {
    /// It opens a database. Its named arguments are settings of the connection.
    Connect { string: Option<&'a Node>, login: Login<'a> },
    /// It fetches an address.
    Request { address: &'a Node, login: Login<'a> },
    /// It only makes a login.
    Login(Login<'a>),
    /// It sets a header or a parameter.
    Pair { key: &'a Text, value: &'a Text, origin: Origin },
    /// It renames columns, or locks a sheet or a document against slips. That password opens no data.
    Harmless,
    /// It runs a command line.
    Shell(&'a Text),
}

/// A user and a password that are passed by position.
#[derive(Clone, Copy, Default)]
pub(super) struct Login<'a> {
    pub user: Option<&'a Text>,
    pub password: Option<&'a Text>,
}

const CONNECTING: &[&str] =
    &["connect", "dbConnect", "odbcConnect", "odbcDriverConnect", "create_engine", "OpenDatabase"];
/// These take the user and the password after the data source, as ADO's `Open` does.
const CONNECTING_WITH_LOGIN: &[&str] = &["odbcConnect"];
const OPEN: &str = "Open";
/// As in `SqlConnection` and `OpenConnection`.
const CONNECTION_SUFFIX: &str = "connection";
/// Where the login stands in `Open "GET", url, False, user, password`.
const REQUEST_LOGIN: usize = 3;
const METHODS: [&str; 6] = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD"];
const REQUESTING: &[&str] = &[
    "Open",
    "get",
    "post",
    "put",
    "request",
    "urlopen",
    "Create",
    "DownloadString",
    "DownloadFile",
    "UploadFile",
    "GetAsync",
    "PostAsync",
    "read_csv",
    "read_json",
    "csv",
    "fromJSON",
];
const LOGGING_IN: &[&str] = &[
    "NetworkCredential",
    "SetCredentials",
    "HTTPBasicAuth",
    "HttpNtlmAuth",
    "authenticate",
    "login",
    "auth",
];
const SETTING_HEADER: &[&str] = &["setRequestHeader", "SetHeader", "AddHeader", "add_header"];
const SETTING_PARAMETER: &[&str] =
    &["Add", "AddParameter", "AddQuerystringParam", "AddBodyParameter", "AddWithValue"];
const HARMLESS: &[&str] = &["rename", "Protect", "Unprotect", "ProtectSharing", "UnprotectSharing"];
const RUNNING: &[&str] = &["Shell", "Run", "Exec", "system"];
/// The functions and arguments whose pairs are sent, by a word in their names.
const SENT_GROUPS: [(&str, Origin); 5] = [
    ("header", Origin::Header),
    ("params", Origin::Parameter),
    ("query", Origin::Parameter),
    ("body", Origin::Body),
    ("payload", Origin::Body),
];

/// `is_connection_string` tells ADO's `Open` from that of a file or a request.
pub(super) fn of<'a>(
    node: &'a Node,
    is_connection_string: impl Fn(&str) -> bool,
) -> Option<Call<'a>> {
    let call =
        Arguments { function: node.function.as_ref().or(node.name.as_ref())?, all: &node.children };
    // Python passes a login as a pair, in `auth=(user, password)`.
    if call.is(LOGGING_IN) && (node.function.is_some() || call.all.len() == 2) {
        return call.text(1).map(|_| Call::Login(call.login(0)));
    }
    node.function.as_ref()?;
    call.connection(is_connection_string).or_else(|| call.request()).or_else(|| call.other())
}

#[derive(Clone, Copy)]
struct Arguments<'a> {
    function: &'a str,
    all: &'a [Node],
}

impl<'a> Arguments<'a> {
    fn is(self, names: &[&str]) -> bool {
        names.iter().any(|name| name.eq_ignore_ascii_case(self.function))
    }

    /// The argument that is passed in this place, without a name.
    fn text(self, index: usize) -> Option<&'a Text> {
        self.all.get(index).filter(|argument| argument.name.is_none())?.text()
    }

    fn login(self, first: usize) -> Login<'a> {
        Login { user: self.text(first), password: self.text(first + 1) }
    }

    fn find(self, fits: impl Fn(&Text) -> bool) -> Option<&'a Node> {
        self.all.iter().find(|argument| argument.text().is_some_and(&fits))
    }

    fn connection(self, is_connection_string: impl Fn(&str) -> bool) -> Option<Call<'a>> {
        if self.is(&[OPEN]) {
            self.text(0).filter(|string| is_connection_string(string))?;
            return Some(Call::Connect { string: self.all.first(), login: self.login(1) });
        }
        if !self.is(CONNECTING) && !self.function.to_ascii_lowercase().ends_with(CONNECTION_SUFFIX)
        {
            return None;
        }
        let string =
            self.find(|text| is_connection_string(text) || url::is_absolute(text.as_slice()));
        let login = if self.is(CONNECTING_WITH_LOGIN) { self.login(1) } else { Login::default() };
        Some(Call::Connect { string, login })
    }

    fn request(self) -> Option<Call<'a>> {
        let is_method =
            |text: &Text| METHODS.iter().any(|method| method.eq_ignore_ascii_case(text));
        if self.is(&[OPEN]) && self.text(0).is_some_and(is_method) {
            return Some(Call::Request {
                address: self.all.get(1)?,
                login: self.login(REQUEST_LOGIN),
            });
        }
        let address =
            self.is(REQUESTING).then(|| self.find(|text| url::is_absolute(text.as_slice())))??;
        Some(Call::Request { address, login: Login::default() })
    }

    fn other(self) -> Option<Call<'a>> {
        let pair = |origin| Some(Call::Pair { key: self.text(0)?, value: self.text(1)?, origin });
        if self.is(SETTING_HEADER) {
            pair(Origin::Header)
        } else if self.is(SETTING_PARAMETER) {
            pair(Origin::Variable)
        } else if self.is(RUNNING) {
            self.text(0).map(Call::Shell)
        } else {
            self.is(HARMLESS).then_some(Call::Harmless)
        }
    }
}

/// Where the pairs inside the node go, if its name or its function says so.
pub(super) fn origin_of_pairs(node: &Node) -> Option<Origin> {
    let names = || node.name.iter().chain(&node.function);
    let group =
        SENT_GROUPS.iter().find(|(word, _)| names().any(|name| contains_ignore_case(name, word)));
    group.map(|&(_, origin)| origin)
}
