//! Where a connection leads: URLs, paths, hosts and Oracle's addresses.

use connlint_model::{Authentication, DetailKind, Endpoint, Fact, Origin, Role, Use, known_name};
use connlint_source::{Slice, Span, Text};
use connlint_syntax::url::{self, Url};

use crate::authorization::{self, Usage};
use crate::draft::{Attribution, Draft};
use crate::{path, setting, value};

/// The scheme of a file share.
const UNC: &str = "unc";
const SEPARATORS: [char; 2] = ['\\', '/'];
/// The folders that hold a folder for each user.
const HOME_FOLDERS: [&str; 4] =
    ["users", "home", "documents and settings", "documents%20and%20settings"];
/// They lie near the root.
const DEEPEST_HOME: usize = 8;

/// An absolute or relative URL, or a path in the place of one.
pub(crate) fn read_url(draft: &mut Draft<'_>, text: Slice<'_>, role: Role) {
    if !draft.has_room_for(&text) {
        return;
    }
    let text = text.trim_padding();
    let host = text.preceding(url::path(text)).after_last('@');
    draft.connection.is_computed |=
        role == Role::Data && (text.starts_with_gap() || host.has_gap());
    match url::parse(text) {
        // InfoPath fills unused elements with a bare `http://`.
        Some(_) if text.ends_with("://") => {}
        Some(url) if url.scheme == "file" => read_file_url(draft, url, text, role),
        Some(url) => {
            read_web_path(draft, &url, text);
            read_parsed(draft, url, text.span(), role);
        }
        None if text.contains('\\') || text.starts_with("/Users/") => read_path(draft, text, role),
        None => read_relative(draft, text, Origin::Url),
    }
}

/// A data file's path, with either kind of slash, or a URL in its place.
pub(crate) fn read_file(draft: &mut Draft<'_>, text: Slice<'_>) {
    read_url(draft, text, Role::Data);
    if draft.connection.database.is_none() && !text.contains("://") {
        draft.connection.database = known_name(text.before('?'));
        draft.connection.is_computed |= text.has_gap();
    }
}

/// What follows the address of the connection's server.
pub(crate) fn read_relative(draft: &mut Draft<'_>, text: Slice<'_>, origin: Origin) {
    value::read_group(draft, &url::query(text), origin);
    let mut whole = draft.base_path.as_slice().trim_end_matches('/').to_text();
    whole.push_glue("/");
    whole.push(url::path(text).trim_start_matches('/'));
    let server = draft.connection.server.clone();
    path::read(draft, server.as_deref(), whole.as_slice());
}

/// `url` is what `text` parses to.
pub(crate) fn read_web_path(draft: &mut Draft<'_>, url: &Url, text: Slice<'_>) {
    if !url.scheme.starts_with("http") {
        return;
    }
    let first = draft.entries.len();
    path::read(draft, url.host.as_deref(), url::path(text));
    draft.attribute(first, &Attribution::server(url.host.clone()));
    draft.base_path = url::path(text).to_text();
}

fn read_file_url(draft: &mut Draft<'_>, url: Url, text: Slice<'_>, role: Role) {
    let is_drive = |host: &String| host.len() == 1;
    match url.host.filter(|host| !is_drive(host)) {
        Some(host) => state_endpoint(draft, text.span(), UNC.into(), Some(host), role),
        None => {
            read_path(draft, text.following(text.before(':')).trim_start_matches([':', '/']), role)
        }
    }
}

fn read_parsed(draft: &mut Draft<'_>, url: Url, span: Span, role: Role) {
    let first = draft.entries.len();
    let is_web = url.scheme.starts_with("http");
    if let Some(user) = &url.user {
        let usage = account_usage(draft, &url, role);
        let password = url.password.as_ref().map(Text::as_slice);
        authorization::read_account(draft, user.as_slice(), password, Origin::Url, usage);
        draft.settings_from(first).for_each(|setting| setting.used_as = Some(Use::Account));
        if usage == Usage::Login && is_web && password.is_some() {
            draft.connection.authentication.get_or_insert(Authentication::Basic);
        }
    }
    value::read_group(draft, &url.parameters, Origin::Url);
    if role == Role::Data && !is_web && draft.connection.user.is_none() {
        draft.connection.user = value::user_among(draft, &url.parameters);
    }
    draft.attribute(first, &Attribution::server(url.host.clone()));
    state_endpoint(draft, span, url.scheme, url.host, role);
}

/// A second address, such as a source file's, does not change whom the first is for.
fn account_usage(draft: &Draft<'_>, url: &Url, role: Role) -> Usage {
    let connection = &draft.connection;
    let is_own_server = connection.server.is_none() || connection.server == url.host;
    if role == Role::Data && connection.user.is_none() && is_own_server {
        Usage::Login
    } else {
        Usage::Other
    }
}

fn state_endpoint(
    draft: &mut Draft<'_>,
    span: Span,
    scheme: String,
    host: Option<String>,
    role: Role,
) {
    if role == Role::Data && draft.connection.server.is_none() {
        draft.connection.server.clone_from(&host);
    }
    draft.state(span, Fact::Endpoint(Endpoint { scheme, host, role }));
}

/// Who logs in. Oracle's tools also take `user/password` there, and `/` for the Windows account.
pub(crate) fn read_user(draft: &mut Draft<'_>, user: Slice<'_>) {
    let provider = draft.connection.provider.as_deref().unwrap_or_default();
    let is_oracle = || draft.vocabulary.providers.oracle.contains(provider);
    let has_password =
        user.split_once('/').is_some_and(|(_, rest)| rest.contains('@') || is_oracle());
    if user.trim().as_str() == "/" {
        draft.login.is_integrated = true;
    } else if has_password && !user.contains("://") {
        read_parsed(draft, url::oracle(user), user.span(), Role::Data);
    } else {
        draft.connection.user = known_name(user.trim_matches(['"', '\'']));
    }
}

/// A data source: a host, a URL, a path, or one of Oracle's addresses.
pub(crate) fn read_server(draft: &mut Draft<'_>, written: Slice<'_>) {
    let text = written.trim().trim_matches(['"', '\'']);
    draft.connection.is_computed |= !text.contains("://") && text.has_gap();
    let is_data_file = draft.vocabulary.values.data_file.contains(&text);
    if text.contains("://") {
        read_url(draft, written, Role::Data);
    } else if is_data_file || is_rooted_path(&text) {
        draft.login.opens_file |= is_data_file;
        read_path(draft, written, Role::Data);
    } else if text.split_once('@').is_some_and(|(account, _)| account.contains('/')) {
        read_parsed(draft, url::oracle(text), written.span(), Role::Data);
    } else if text.starts_with('(') && text.contains('=') {
        draft.connection.server = host_in_descriptor(draft, text);
    } else if let Some((host, pairs)) = text.split_once(';').filter(|(_, rest)| rest.contains('='))
    {
        draft.connection.server = known_name(host);
        draft.add_lead(pairs.to_text());
    } else if let Some(host) = known_name(text.strip_prefix_ignore_case("tcp:").unwrap_or(text)) {
        draft.connection.server = Some(host);
    }
}

/// `//host/service` is Oracle's, and no path.
fn is_rooted_path(text: &str) -> bool {
    let has_drive = matches!(text.as_bytes(), [_, b':', b'\\' | b'/', ..]);
    has_drive || (text.starts_with(SEPARATORS) && !text.starts_with("//"))
}

/// Oracle's `(DESCRIPTION=(ADDRESS=(HOST=db7)…))`.
fn host_in_descriptor(draft: &Draft<'_>, descriptor: Slice<'_>) -> Option<String> {
    let clauses = descriptor.split(['(', ')']).filter_map(|clause| clause.split_once('='));
    let mut hosts =
        clauses.filter(|(key, _)| draft.vocabulary.keys.descriptor_host.contains(&key.trim()));
    hosts.find_map(|(_, host)| known_name(host))
}

/// A local or UNC path.
fn read_path(draft: &mut Draft<'_>, path: Slice<'_>, role: Role) {
    state_profile(draft, path);
    if role == Role::Data && draft.connection.database.is_none() {
        draft.connection.database = known_name(path.before('?'));
    }
    // `\\?\` and `\\.\` lead to this computer. `@` adds WebDAV's options to a host.
    let host = path.strip_prefix(r"\\").map(|rest| rest.before(['\\', '/', '@']));
    if let Some(host) = host.filter(|host| !matches!(host.as_str(), "?" | ".")) {
        state_endpoint(
            draft,
            path.span(),
            UNC.into(),
            known_name(host).map(|host| host.to_lowercase()),
            role,
        );
    }
}

/// Whose profile folder a path leads through.
pub(crate) fn state_profile(draft: &mut Draft<'_>, path: Slice<'_>) {
    let is_home =
        |folder: &Slice<'_>| HOME_FOLDERS.iter().any(|home| home.eq_ignore_ascii_case(folder));
    let mut below_home =
        path.split(SEPARATORS).take(DEEPEST_HOME).skip_while(|folder| !is_home(folder)).skip(1);
    if let (Some(owner), Some(_within)) = (below_home.next(), below_home.next())
        && !owner.eq_ignore_ascii_case("public")
    {
        setting::state_detail(draft, DetailKind::Profile, owner);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{item, settings, text};

    #[test]
    fn the_host_is_found_in_each_spelling_of_a_server() {
        for written in [
            "tcp:db7",
            "https://DB7/a",
            r"\\DB7\share\a.mdb",
            "u/p@db7:1521/s",
            "(A=(SERVER=x)(HOST=db7))",
        ] {
            let found = item(|draft| read_server(draft, text(written).as_slice()));
            assert_eq!(found.connection.server.as_deref(), Some("db7"), "{written}");
        }
    }

    #[test]
    fn only_oracle_takes_a_slash_in_a_user_for_the_start_of_a_password() {
        let found = |provider: &str| {
            settings(|draft| {
                draft.connection.provider = Some(provider.into());
                read_user(draft, text("team/reader").as_slice());
            })
        };
        assert_eq!(found("OraOLEDB.Oracle.1"), ["Password=reader of team"]);
        assert!(found("Amazon Aurora").is_empty());
    }
}
