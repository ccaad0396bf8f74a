//! URLs (RFC 3986), their JDBC variants, and form bodies, as people really write them.

use connlint_model::Dialect;
use connlint_source::{Escape, Pair, Slice, Text};

use crate::connection_string;

/// One letter before a colon is a drive.
const SHORTEST_SCHEME: usize = 2;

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
    let (account, rest) = split_account(rest);
    if let Some(account) = account {
        url.user = Some(unescape(account.before(':'), Escape::Percent));
        url.password =
            account.split_once(':').map(|(_, password)| unescape(password, Escape::Percent));
    }
    let authority = rest.before(['/', '?', '#', ';', '\\']);
    let tail = rest.following(authority);
    url.host = host(authority);
    let has_properties = strip_jdbc(text).is_some() && tail.before(['?', '#']).contains('=');
    url.parameters = if has_properties { jdbc_properties(tail) } else { query(tail) };
    Some(url)
}

/// The parameters of a URL that may be relative.
pub fn query(text: Slice<'_>) -> Vec<Pair> {
    let mut found = pairs(text.before(['?', '#']).split(['/', ';']));
    if let Some((_, query)) = text.split_once(['?', '#']) {
        found.extend(pairs(query.split(['&', '#'])));
    }
    found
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

fn split_scheme(text: Slice<'_>) -> Option<(Slice<'_>, Slice<'_>)> {
    let text = strip_jdbc(text).unwrap_or(text);
    let scheme = text.before(|c: char| !c.is_ascii_alphanumeric() && !"+-.".contains(c));
    let rest = text.following(scheme).strip_prefix("://")?;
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
fn split_account(rest: Slice<'_>) -> (Option<Slice<'_>>, Slice<'_>) {
    let authority = rest.before(['/', '?', '#']);
    if opens_with_host_and_properties(authority) {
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

/// In `host;user=a@b` the `@` belongs to a property.
fn opens_with_host_and_properties(authority: Slice<'_>) -> bool {
    let first = authority.split_once(';').map(|(first, _)| first);
    first.is_some_and(|first| !first.contains('@') && is_host_and_port(first))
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
}
