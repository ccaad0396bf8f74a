//! Named values, alone or in a group: the pairs of a form, a record, JSON or XML.

use connlint_model::{Origin, known_name};
use connlint_source::{Escape, Pair, Slice};
use connlint_syntax::json::{Json, Value};
use connlint_syntax::xml::{Element, Xml};
use connlint_syntax::{graphql, multipart, url};
use connlint_vocabulary::keyword;

use crate::draft::{Attribution, Draft};
use crate::{authorization, setting};

const COOKIE: &str = "cookie";

/// A key and its value, and whatever a string or URL in that value holds.
pub(crate) fn read(draft: &mut Draft<'_>, key: Slice<'_>, value: Slice<'_>, origin: Origin) {
    if !draft.has_room_for(&key) {
        return;
    }
    let keyword = keyword(&key);
    if draft.vocabulary.keys.authorization.contains(&keyword) {
        return authorization::read_header(draft, key, value, origin);
    }
    setting::state(draft, key, value, origin);
    // Code hands a variable's text over by itself, as a literal or as an argument.
    if origin == Origin::Variable {
        return;
    }
    look_into(draft, &keyword, value);
    authorization::read_renamed_header(draft, key, value, origin);
    if keyword == COOKIE && origin == Origin::Header && draft.has_room_for(&value) {
        read_cookies(draft, value);
    }
}

/// RFC 6265, 4.2.1.
fn read_cookies(draft: &mut Draft<'_>, header: Slice<'_>) {
    for (name, value) in header.split(';').filter_map(|cookie| cookie.split_once('=')) {
        let value = value.trim().decode(Escape::Percent);
        draft.read_late(|late| setting::state(late, name.trim(), value.as_slice(), Origin::Header));
    }
}

/// Notes the value as a lead if it may hold more, and is no secret that is best left closed.
pub(crate) fn look_into(draft: &mut Draft<'_>, keyword: &str, value: Slice<'_>) {
    // A shared access signature is a query string, whatever its key.
    let is_open = || !draft.vocabulary.keys.may_hold_secret(keyword) || value.contains("sig=");
    if value.contains(['=', '@', '{']) && is_open() {
        draft.add_lead(value.to_text());
    }
}

/// Pairs that belong together, so that a password among them is their user's.
pub(crate) fn read_group(draft: &mut Draft<'_>, pairs: &[Pair], origin: Origin) {
    let first = draft.entries.len();
    for pair in pairs {
        read(draft, pair.key.as_slice(), pair.value.as_slice(), origin);
    }
    draft.attribute(first, &Attribution::user(user_among(draft, pairs)));
}

pub(crate) fn user_among(draft: &Draft<'_>, pairs: &[Pair]) -> Option<String> {
    let users =
        pairs.iter().filter(|pair| draft.vocabulary.keys.user.contains(&keyword(&pair.key)));
    users.map(|pair| pair.value.as_slice()).find_map(known_name)
}

/// A request body: JSON, XML, GraphQL or a form.
pub(crate) fn read_body(draft: &mut Draft<'_>, body: Slice<'_>) {
    if !draft.has_room_for(&body) {
        return;
    }
    match body.trim_start().chars().next() {
        Some('{' | '[') => read_json(draft, body, Origin::Body),
        Some('<') => read_xml(draft, body, Origin::Body),
        _ => read_group(draft, &url::form(body), Origin::Body),
    }
    read_operation_or_parts(draft, body);
}

/// The arguments of a GraphQL operation or the fields of a multipart form, if the text is one.
pub(crate) fn read_operation_or_parts(draft: &mut Draft<'_>, text: Slice<'_>) {
    let pairs = if multipart::is_form(&text) {
        multipart::fields(text)
    } else if graphql::is_operation(&text) {
        graphql::arguments(text)
    } else {
        return;
    };
    draft.read_late(|late| read_group(late, &pairs, Origin::Body));
}

/// The scalars of each object or array are a group.
pub(crate) fn read_json(draft: &mut Draft<'_>, text: Slice<'_>, origin: Origin) {
    for value in Json::parse(text).values() {
        let pairs: Vec<_> = value.children().filter_map(Value::pair).collect();
        read_group(draft, &pairs, origin);
    }
}

/// Every attribute and every element with text is in one group.
pub(crate) fn read_xml(draft: &mut Draft<'_>, text: Slice<'_>, origin: Origin) {
    let mut pairs = Vec::new();
    let mut named = Vec::new();
    for element in Xml::parse(text).elements() {
        named.extend(named_value(element));
        pairs.extend(element.attributes());
        pairs.push(Pair::new(element.written_name().to_text(), element.text()));
    }
    pairs.retain(|pair| !pair.value.is_empty());
    read_group(draft, &pairs, origin);
    draft.read_late(|late| read_group(late, &named, origin));
}

/// `<Parameter Name="a">1</Parameter>`, perhaps with one element around the value.
fn named_value(element: Element<'_>) -> Option<Pair> {
    let name = element.attribute("Name")?;
    let mut children = element.children();
    let holder = children.next().unwrap_or(element);
    let value =
        Some(holder.text()).filter(|value| !value.is_empty() && children.next().is_none())?;
    Some(Pair::new(name, value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{settings, text};

    #[test]
    fn a_body_of_any_kind_gives_its_password_to_the_user_beside_it() {
        for body in [
            "login=u&pwd=p",
            r#"{"a": {"login": "u", "pwd": "p"}}"#,
            "<a login='u'><pwd>p</pwd></a>",
        ] {
            assert_eq!(
                settings(|draft| read_body(draft, text(body).as_slice())),
                ["login=u of u", "pwd=p of u"]
            );
        }
    }

    #[test]
    fn a_value_is_looked_into_unless_its_key_may_hold_a_secret() {
        let found = |key| {
            settings(|draft| {
                read(draft, text(key).as_slice(), text("Server=h;A=1").as_slice(), Origin::Body)
            })
        };
        assert_eq!(["next", "Kennwort", "token"].map(|key| found(key).len()), [3, 1, 1]);
    }
}
