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
    /// It locks a sheet or a document against slips. That password opens no data.
    Protect,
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
/// As in `SqlConnection` and `OpenConnection`.
const CONNECTION_SUFFIX: &str = "connection";
/// In `Open "GET", url, False, user, password`, the login follows the address so many places later.
const REQUEST_LOGIN_DISTANCE: usize = 2;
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
const PROTECTING: &[&str] = &["Protect", "Unprotect", "ProtectSharing", "UnprotectSharing"];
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
    let function = node.function.as_ref().or(node.name.as_ref())?;
    let is = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(function));
    let text = |index: usize| node.children.get(index).filter(|node| node.name.is_none())?.text();
    let login = |first: usize| Login { user: text(first), password: text(first + 1) };
    let position = |fits: &dyn Fn(&Text) -> bool| {
        node.children.iter().position(|argument| argument.text().is_some_and(fits))
    };
    if is(LOGGING_IN) && (node.function.is_some() || node.children.len() == 2) {
        return login(0).password.map(|_| Call::Login(login(0)));
    }
    node.function.as_ref()?;
    let connects = is(CONNECTING) || function.to_ascii_lowercase().ends_with(CONNECTION_SUFFIX);
    if connects || is(&["Open"]) {
        let string = position(&|text| {
            is_connection_string(text) || (connects && url::is_absolute(text.as_slice()))
        });
        let takes_login = string.is_some_and(|index| index == 0) || is(&["odbcConnect"]);
        if connects || string.is_some() {
            let login = if takes_login { login(1) } else { Login::default() };
            return Some(Call::Connect {
                string: string.map(|index| &node.children[index]),
                login,
            });
        }
    }
    if is(REQUESTING) {
        let index = position(&|text| url::is_absolute(text.as_slice()))?;
        let login = if is(&["Open"]) && index == 1 {
            login(index + REQUEST_LOGIN_DISTANCE)
        } else {
            Login::default()
        };
        Some(Call::Request { address: &node.children[index], login })
    } else if is(SETTING_HEADER) || is(SETTING_PARAMETER) {
        let origin = if is(SETTING_HEADER) { Origin::Header } else { Origin::Variable };
        Some(Call::Pair { key: text(0)?, value: text(1)?, origin })
    } else if is(RUNNING) {
        text(0).map(Call::Shell)
    } else {
        is(PROTECTING).then_some(Call::Protect)
    }
}

/// Where the pairs inside the node go, if its name or its function says so.
pub(super) fn origin_of_pairs(node: &Node) -> Option<Origin> {
    let names = || node.name.iter().chain(&node.function);
    let group =
        SENT_GROUPS.iter().find(|(word, _)| names().any(|name| contains_ignore_case(name, word)));
    group.map(|&(_, origin)| origin)
}
