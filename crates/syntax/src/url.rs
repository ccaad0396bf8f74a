//! URLs (RFC 3986), their JDBC variants, and form bodies, as people really write them.

use crate::connection_string::{self, Dialect};
use crate::{Pair, Text, UNKNOWN, strip_prefix_ignore_case};

#[derive(Default)]
pub struct Url {
    /// In lower case. For `jdbc:mysql://`, `mysql`.
    pub scheme: String,
    pub user: Option<Text>,
    pub password: Option<Text>,
    /// In lower case, without the port. `None` where it is empty or only partly known.
    pub host: Option<String>,
    /// From the query, the fragment and JDBC's properties.
    pub parameters: Vec<Pair>,
}

/// `None` unless the text starts with a scheme.
pub fn parse(text: &Text) -> Option<Url> {
    let whole = text.trim();
    let jdbc = strip_prefix_ignore_case(whole, "jdbc:");
    if let Some(rest) = jdbc.and_then(|rest| strip_prefix_ignore_case(rest, "oracle:")) {
        return Some(oracle(text, rest.split_once(':').map_or(rest, |(_, rest)| rest)));
    }
    let (scheme, rest) = jdbc.unwrap_or(whole).split_once("://")?;
    let in_scheme = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
    if scheme.len() < 2 || !scheme.chars().all(in_scheme) {
        return None;
    }
    let mut url = Url { scheme: scheme.to_ascii_lowercase(), ..Url::default() };
    let (account, rest) = split_account(rest);
    if let Some(account) = account {
        let (user, password) =
            account.split_once(':').map_or((account, None), |(u, p)| (u, Some(p)));
        url.user = Some(unescape(text, user, false));
        url.password = password.map(|password| unescape(text, password, false));
    }
    let (authority, tail) =
        rest.split_at(rest.find(['/', '?', '#', ';', '\\']).unwrap_or(rest.len()));
    url.host = host(authority);
    url.parameters = parameters(text, tail, jdbc.is_some());
    Some(url)
}

/// The parameters of a URL that may be relative.
pub fn query(text: &Text) -> Vec<Pair> {
    parameters(text, text, false)
}

fn parameters(text: &Text, tail: &str, jdbc: bool) -> Vec<Pair> {
    let (path, query) = tail.split_at(tail.find(['?', '#']).unwrap_or(tail.len()));
    if jdbc && path.contains('=') {
        // SQL Server and Db2 separate properties by `;`, Teradata by `,`.
        let first_key = path[..path.find('=').unwrap_or(0)].rfind([';', ':', '/']);
        let properties = &tail[first_key.map_or(0, |at| at + 1)..];
        return if tail.contains(';') {
            connection_string::parse(&text.piece(properties), Dialect::Odbc)
        } else {
            pairs(text, properties.split(','))
        };
    }
    let mut found = pairs(text, path.split(['/', ';']));
    found.extend(pairs(text, query.get(1..).unwrap_or(query).split(['&', '#'])));
    found
}

/// Splits `user:password@` off. People leave `/`, `#` and `@` in a password unescaped.
fn split_account(rest: &str) -> (Option<&str>, &str) {
    let authority = &rest[..rest.find(['/', '?', '#']).unwrap_or(rest.len())];
    let after_account = authority.rsplit('@').next().unwrap_or(authority);
    let host_and_port = after_account.split(';').next().unwrap_or_default();
    let is_port = |port: &str| port.chars().all(|c| c.is_ascii_digit() || c == UNKNOWN);
    let names_a_host = |text: &str| {
        text.starts_with('[') || text.split_once(':').is_none_or(|(_, port)| is_port(port))
    };
    // In `host;user=a@b` the `@` belongs to a property.
    if authority
        .split_once(';')
        .is_some_and(|(first, _)| !first.contains('@') && names_a_host(first))
    {
        return (None, rest);
    }
    let doubtful = !names_a_host(host_and_port)
        || (authority.contains(':') && authority.contains('@') && !host_and_port.contains('.'));
    let reach = if doubtful {
        let beyond = &rest[authority.len()..];
        authority.len() + beyond.find(['=', ' ']).unwrap_or(beyond.len())
    } else {
        authority.len()
    };
    match rest[..reach].rfind('@') {
        Some(at) => (Some(&rest[..at]), &rest[at + 1..]),
        None => (None, rest),
    }
}

fn host(authority: &str) -> Option<String> {
    let host = match authority.strip_prefix('[') {
        Some(bracketed) => bracketed.split(']').next(),
        None => authority.split([':', ' ', '&', ',']).next(),
    };
    host.filter(|host| !host.is_empty() && !host.contains(UNKNOWN)).map(str::to_lowercase)
}

/// Oracle's `user/password@//host:port/service`, where `rest` is borrowed from `text`.
pub fn oracle(text: &Text, rest: &str) -> Url {
    let (account, address) = rest.rsplit_once('@').unwrap_or((rest, ""));
    let mut url = Url { scheme: "oracle".into(), ..Url::default() };
    if let Some((user, password)) = account.split_once('/') {
        url.user = Some(text.piece(user));
        url.password = Some(text.piece(password.trim_matches('"')));
    }
    url.host = address.trim_start_matches('/').split(['/', '?']).next().and_then(host);
    if let Some(at) = address.find('?') {
        url.parameters = parameters(text, &address[at..], false);
    }
    url
}

/// The pairs of an `application/x-www-form-urlencoded` body.
pub fn form(text: &Text) -> Vec<Pair> {
    pairs(text, text.trim().split('&'))
}

fn pairs<'a>(text: &Text, clauses: impl Iterator<Item = &'a str>) -> Vec<Pair> {
    let pair = |(key, value): (&str, &str)| {
        // A doubly escaped `&amp;` leaves `amp;` in front of the key.
        let key = key.strip_prefix("amp;").unwrap_or(key);
        Pair::new(unescape(text, key, true), unescape(text, value, false))
    };
    clauses.filter_map(|clause| clause.split_once('=')).map(pair).collect()
}

/// Percent-decodes `piece`. What does not decode to UTF-8 stays, and so does `%NAME%`.
fn unescape(text: &Text, piece: &str, plus_is_space: bool) -> Text {
    if piece.len() > 2 && piece.starts_with('%') && piece.ends_with('%') {
        return text.piece(piece);
    }
    let read = |rest: &str, out: &mut String| {
        if rest.starts_with('+') {
            out.push(' ');
            return Some(1);
        }
        let is_escape = |e: &&[u8; 3]| e[0] == b'%' && e[1..].iter().all(u8::is_ascii_hexdigit);
        let escapes = rest.as_bytes().as_chunks().0.iter().take(4).take_while(is_escape).count();
        let bytes: Vec<u8> = percent_encoding::percent_decode_str(&rest[..escapes * 3]).collect();
        let c = bytes.utf8_chunks().next()?.valid().chars().next()?;
        out.push(c);
        Some(c.len_utf8() * 3)
    };
    text.unescape(text.range_of(piece), |c| c == '%' || (plus_is_space && c == '+'), read)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str) -> String {
        let url = parse(&Text::new(text, 0)).unwrap();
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
