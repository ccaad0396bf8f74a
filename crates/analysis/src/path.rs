//! The segments of a URL's path that may be keys.

use connlint_model::{Origin, Use};
use connlint_source::{Escape, Slice, Text};
use connlint_vocabulary::{could_be_key, keyword, looks_like_key};

use crate::draft::Draft;
use crate::setting;

/// A webhook's address has a long word, or else the number of an account.
const SHORTEST_ACCOUNT_NUMBER: usize = 5;
/// A longer segment names nothing, and may be a secret itself.
const LONGEST_LABEL: usize = 24;

/// `host` is `None` where it is not known.
pub(crate) fn read(draft: &mut Draft<'_>, host: Option<&str>, path: Slice<'_>) {
    let path = path.trim_start_matches('/');
    draft.for_unit.paths.extend(path.spans());
    if !path.split(['/', ':']).any(|segment| may_be_in_webhook(&segment)) {
        return;
    }
    draft.read_late(|draft| {
        match host.and_then(|host| webhook_secret(draft, host, path)) {
            Some(secret) => state(draft, None, secret, true),
            None => read_segments(draft, path),
        };
    });
}

fn may_be_in_webhook(segment: &str) -> bool {
    let is_number = segment.bytes().all(|byte| byte.is_ascii_digit());
    could_be_key(segment)
        || looks_like_key(segment)
        || (is_number && segment.len() >= SHORTEST_ACCOUNT_NUMBER)
}

fn webhook_secret<'a>(draft: &Draft<'_>, host: &str, path: Slice<'a>) -> Option<Slice<'a>> {
    let lead = format!("{host}/");
    let group = draft.vocabulary.shapes.webhook.group(&format!("{lead}{}", path.as_str()))?;
    let end = group.end.checked_sub(lead.len())?;
    Some(path.slice(group.start.saturating_sub(lead.len())..end))
}

/// A segment is named by the one before it, as in `/apikey/…`.
fn read_segments(draft: &mut Draft<'_>, path: Slice<'_>) {
    let mut previous = None;
    for segment in path.split('/') {
        let is_pair = segment.trim_end_matches('=').contains('=');
        if !is_pair && looks_like_key(&segment) && draft.has_room_for(&segment) {
            let label = previous.filter(|label: &Slice<'_>| is_label(draft, label));
            state(draft, label, segment, false);
        }
        previous = Some(segment);
    }
}

/// Whether it names a secret or a version. Nothing else of a path is ever shown.
fn is_label(draft: &Draft<'_>, segment: &str) -> bool {
    let version = segment.strip_prefix(['v', 'V']);
    let is_version = version.is_some_and(|number| number.parse::<u8>().is_ok());
    let names_secret = || draft.vocabulary.names.meaning(segment, &keyword(segment)).is_some();
    is_version || (segment.len() <= LONGEST_LABEL && !looks_like_key(segment) && names_secret())
}

fn state(draft: &mut Draft<'_>, label: Option<Slice<'_>>, segment: Slice<'_>, is_webhook: bool) {
    let key = Text::derived(label.map_or("", Slice::as_str), segment.span());
    let value = segment.decode(Escape::Percent);
    let first = draft.entries.len();
    setting::state(draft, key.as_slice(), value.as_slice(), Origin::Url);
    for setting in draft.settings_from(first) {
        setting.used_as = Some(Use::Path);
        setting.is_webhook = is_webhook;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{settings, text};

    fn found(host: &str, path: &str) -> Vec<String> {
        settings(|draft| read(draft, Some(host), text(path).as_slice()))
    }

    #[test]
    fn a_random_segment_keeps_only_a_telling_name() {
        assert_eq!(
            found("h", "/apikey/h8Kd2Lq9Zr4Wm7Xc/Documentation"),
            ["apikey=h8Kd2Lq9Zr4Wm7Xc"]
        );
        assert_eq!(found("h", "/files/h8Kd2Lq9Zr4Wm7Xc"), ["=h8Kd2Lq9Zr4Wm7Xc"]);
    }

    #[test]
    fn of_a_webhook_only_the_secret_part_is_stated() {
        assert_eq!(found("hooks.zapier.com", "/hooks/catch/123456/h8kd2l/"), ["=h8kd2l"]);
        assert!(found("hooks.zapier.com", "/hooks/catch/123456/░/").is_empty());
    }
}
