//! URLs (RFC 3986), their JDBC variants, and form bodies, as people really write them.

use connlint_model::Dialect;
use connlint_source::{Escape, Pair, Slice, Text};

use crate::connection_string;

/// One letter before a colon is a drive.
const SHORTEST_SCHEME: usize = 2;
/// They follow RFC 3986, where all before an `@` is the account. Drivers put properties there.
const STANDARD_SCHEMES: [&str; 5] = ["http", "https", "ftp", "ftps", "sftp"];

/// The pieces of a URL that can name a host or hold a credential.
#[derive(Default)]
pub struct Url {
    /// In lower case. For `jdbc:mysql://`, `mysql`.
    pub scheme: String,
    /// What stands before the `:` or `@` in front of the host.
    pub user: Option<Text>,
    /// What stands between those two.
    pub password: Option<Text>,
    /// In lower case, without the port. `None` where it is empty or only partly known.
    pub host: Option<String>,
    /// From the path, the query, the fragment and JDBC's properties.
    pub parameters: Vec<Pair>,
}

/// Whether the text starts with a scheme.
pub fn is_absolute(text: Slice<'_>) -> bool {
    let text = text.trim();
    oracle_jdbc(text).is_some() || split_scheme(text).is_some()
}

/// `None` unless the text starts with a scheme.
pub fn parse(text: Slice<'_>) -> Option<Url> {
    let text = text.trim();
    if let Some(address) = oracle_jdbc(text) {
        return Some(oracle(address));
    }
    let (scheme, rest) = split_scheme(text)?;
    let mut url = Url { scheme: scheme.to_ascii_lowercase(), ..Url::default() };
    let may_have_properties = !STANDARD_SCHEMES.contains(&url.scheme.as_str());
    let (account, rest) = split_account(rest, may_have_properties);
    if let Some(account) = account {
        url.user = Some(unescape(account.before(':'), Escape::Percent));
        url.password =
            account.split_once(':').map(|(_, password)| unescape(password, Escape::Percent));
    }
    let hosts = host_list(rest).filter(|_| may_have_properties);
    let authority = hosts.unwrap_or_else(|| rest.before(['/', '?', '#', ';', '\\']));
    if hosts.is_some() {
        url.parameters = pairs(authority.split(['(', ')', ',']).map(Slice::trim));
        let named = url.parameters.iter().find(|pair| pair.key.eq_ignore_ascii_case("host"));
        url.host = named.and_then(|pair| host(pair.value.as_slice()));
    } else {
        url.host = host(authority);
    }
    let tail = rest.following(authority);
    let has_properties = strip_jdbc(text).is_some() && tail.before(['?', '#']).contains('=');
    url.parameters.extend(if has_properties { jdbc_properties(tail) } else { query(tail) });
    Some(url)
}

/// MySQL's hosts with properties of their own: `(host=a,user=b)` or `address=(host=a)(user=b)`,
/// alone or in a list.
fn host_list(rest: Slice<'_>) -> Option<Slice<'_>> {
    let (lead, first) = rest.split_once('(')?;
    if lead.contains(['/', '?', ';', '@']) || !first.before(')').contains('=') {
        return None;
    }
    let mut is_inside = false;
    let end = rest.find(|c| {
        is_inside = c == '(' || (is_inside && c != ')');
        !is_inside && matches!(c, '/' | '?')
    });
    Some(rest.take(end.unwrap_or(rest.len())))
}

/// The parameters of a URL that may be relative.
pub fn query(text: Slice<'_>) -> Vec<Pair> {
    let mut found = pairs(text.before(['?', '#']).split(['/', ';']));
    if let Some((_, query)) = text.split_once(['?', '#']) {
        found.extend(pairs(query.split(['&', '#'])));
    }
    found
}

/// The path of a URL that may be relative.
pub fn path(text: Slice<'_>) -> Slice<'_> {
    let address = text.before(['?', '#']);
    match split_scheme(address) {
        Some((_, rest)) => {
            let (_, rest) = split_account(rest.through(text), false);
            rest.following(rest.before(['/', '?', '#'])).before(['?', '#'])
        }
        None => address,
    }
}

/// The pairs of an `application/x-www-form-urlencoded` body.
pub fn form(text: Slice<'_>) -> Vec<Pair> {
    pairs(text.trim().split('&'))
}

/// Oracle's `user/password@//host:port/service`.
pub fn oracle(text: Slice<'_>) -> Url {
    let mut url = Url { scheme: "oracle".into(), ..Url::default() };
    let mut account = text;
    if let Some((before, address)) = text.rsplit_once('@') {
        account = before;
        url.host = host(address.trim_start_matches('/').before(['/', '?']));
        url.parameters = query(address.following(address.before('?')));
    }
    if let Some((user, password)) = account.split_once('/') {
        url.user = Some(user.decode(Escape::Bare));
        url.password = Some(password.trim_matches('"').decode(Escape::Bare));
    }
    url
}

fn strip_jdbc(text: Slice<'_>) -> Option<Slice<'_>> {
    text.strip_prefix_ignore_case("jdbc:")
}

/// What follows `jdbc:oracle:thin:`, or another driver's name.
fn oracle_jdbc(text: Slice<'_>) -> Option<Slice<'_>> {
    let rest = strip_jdbc(text)?.strip_prefix_ignore_case("oracle:")?;
    Some(rest.split_once(':').map_or(rest, |(_, address)| address))
}

/// JDBC may name a driver and a mode, as in `jdbc:mysql:replication://`. The first is the scheme.
fn split_scheme(text: Slice<'_>) -> Option<(Slice<'_>, Slice<'_>)> {
    let signs = if strip_jdbc(text).is_some() { "+-.:" } else { "+-." };
    let text = strip_jdbc(text).unwrap_or(text);
    let names = text
        .before(|c: char| !c.is_ascii_alphanumeric() && !signs.contains(c))
        .trim_end_matches(':');
    let rest = text.following(names).strip_prefix("://")?;
    let scheme = names.before(':');
    (scheme.len() >= SHORTEST_SCHEME).then_some((scheme, rest))
}

/// SQL Server and Db2 separate their properties by `;`, and Teradata by `,`.
fn jdbc_properties(tail: Slice<'_>) -> Vec<Pair> {
    let first_key = tail.before('=').after_last([';', ':', '/']);
    let properties = first_key.through(tail);
    if tail.contains(';') {
        connection_string::parse(properties, Dialect::Odbc).collect()
    } else {
        pairs(properties.split(','))
    }
}

/// Splits `user:password@` off. People leave `/`, `#` and `@` in a password unescaped.
fn split_account(rest: Slice<'_>, may_have_properties: bool) -> (Option<Slice<'_>>, Slice<'_>) {
    let authority = rest.before(['/', '?', '#']);
    if may_have_properties && opens_with_properties(authority) {
        return (None, rest);
    }
    let reach = if ends_inside_password(authority) {
        authority.through(rest.following(authority).before(['=', ' ']))
    } else {
        authority
    };
    match reach.rsplit_once('@') {
        Some((account, after)) => (Some(account), after.through(rest)),
        None => (None, rest),
    }
}

/// In `host;user=a@b` and `(host=h,user=a@b)` the `@` belongs to a property.
fn opens_with_properties(authority: Slice<'_>) -> bool {
    let lead = authority.before('@');
    let after_host = lead
        .split_once(';')
        .is_some_and(|(first, more)| is_host_and_port(first) && more.contains('='));
    after_host || host_list(lead).is_some()
}

/// Whether the delimiter that seems to end the authority is more likely part of a password: what
/// would be the port is no number, or what would be the host behind an account has no dot.
fn ends_inside_password(authority: Slice<'_>) -> bool {
    let host_and_port = authority.after_last('@').before(';');
    let has_account = authority.contains(':') && authority.contains('@');
    !is_host_and_port(host_and_port) || (has_account && !host_and_port.contains('.'))
}

fn is_host_and_port(text: Slice<'_>) -> bool {
    let Some((_, port)) = text.split_once(':') else { return true };
    let is_number = |piece: &Slice<'_>| piece.bytes().all(|byte| byte.is_ascii_digit());
    let is_ipv6 = text.starts_with('[');
    is_ipv6 || port.split_at_gaps().iter().all(is_number)
}

fn host(authority: Slice<'_>) -> Option<String> {
    let host = match authority.strip_prefix('[') {
        Some(ipv6) => ipv6.before(']'),
        None => authority.before([':', ' ', '&', ',']),
    };
    (!host.is_empty() && !host.has_gap()).then(|| host.to_lowercase())
}

fn pairs<'a>(clauses: impl Iterator<Item = Slice<'a>>) -> Vec<Pair> {
    clauses.filter_map(pair).collect()
}

fn pair(clause: Slice<'_>) -> Option<Pair> {
    let (key, value) = clause.split_once('=')?;
    // A doubly escaped `&amp;` leaves `amp;` in front of the key.
    let key = key.strip_prefix("amp;").unwrap_or(key);
    // Keys in base64 are pasted with their `+` as it is, so in a value that is no space.
    Some(Pair::new(unescape(key, Escape::FormField), unescape(value, Escape::Percent)))
}

/// An environment variable such as `%DB_PASSWORD%` stays as it is.
fn unescape(text: Slice<'_>, escape: Escape) -> Text {
    let name = text.strip_prefix('%').and_then(|rest| rest.strip_suffix('%'));
    let is_variable = name.is_some_and(|name| !name.is_empty());
    text.decode(if is_variable { Escape::Bare } else { escape })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::text;

    fn shown(string: &str) -> String {
        let url = parse(text(string).as_slice()).unwrap();
        let part = |text: &Option<Text>| text.as_deref().unwrap_or("-").to_owned();
        let head = [part(&url.user), part(&url.password), url.host.unwrap_or("-".into())];
        let pairs = url.parameters.iter().map(|p| format!("{}={}", &*p.key, &*p.value));
        head.into_iter().chain(pairs).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn accounts_are_split_off_even_when_unescaped() {
        assert_eq!(shown("https://u:p%40%C3%BC@H.example:8/a?k=v"), "u p@ü h.example k=v");
        assert_eq!(shown("ftp://u:p/w#d@h.example/"), "u p/w#d h.example");
        assert_eq!(shown("ftp://u:p@s/s@h.example/"), "u p@s/s h.example");
    }

    #[test]
    fn an_at_sign_after_the_host_is_no_account() {
        assert_eq!(shown("http://h:80/a@b?mail=x@y"), "- - h mail=x@y");
        assert_eq!(shown("http://[::1]:80/a@b"), "- - ::1");
    }

    #[test]
    fn jdbc_dialects_give_their_properties() {
        assert_eq!(
            shown("jdbc:sqlserver://h:1;user=u@x;password={a;b}"),
            "- - h user=u@x password=a;b"
        );
        assert_eq!(shown("jdbc:db2://h/db:user=u;password=p;"), "- - h user=u password=p");
        assert_eq!(shown("jdbc:teradata://h/USER=u,PASSWORD=p"), "- - h USER=u PASSWORD=p");
        assert_eq!(shown("jdbc:oracle:thin:u/p@//h:1521/s"), "u p h");
    }

    #[test]
    fn a_semicolon_may_stand_in_a_password() {
        assert_eq!(shown("https://u:2024;a=b@h.example/"), "u 2024;a=b h.example");
        assert_eq!(shown("postgres://u:2024;x@h.example/d"), "u 2024;x h.example");
    }

    #[test]
    fn jdbc_hosts_may_have_properties_and_drivers_a_mode() {
        assert_eq!(
            shown("jdbc:mysql://(host=h,user=u@x,password=p/q)/d?a=1"),
            "- - h host=h user=u@x password=p/q a=1"
        );
        assert_eq!(
            shown("jdbc:mysql://address=(host=h)(password=p)/d"),
            "- - h address= host=h password=p"
        );
        assert_eq!(
            shown("jdbc:mysql:replication://u:p@[(host=h),(host=i)]/d"),
            "u p h host=h host=i"
        );
        assert_eq!(shown("jdbc:jtds:sqlserver://h/d;password=p"), "- - h password=p");
    }

    #[test]
    fn the_path_has_neither_the_account_nor_the_query() {
        let paths = ["ftp://u:p/w@h.example/a/b?c=/d", "https://h?a=/b", "a/b#c"];
        assert_eq!(paths.map(|url| path(text(url).as_slice()).to_string()), ["/a/b", "", "a/b"]);
    }
}
