//! The simplest facts: a key with its value, and a name that gives something away.

use compact_str::CompactString;
use connlint_model::{DetailKind, Fact, Origin, Secret, Setting, known_name};
use connlint_source::{Slice, Span, Text};
use connlint_vocabulary::keyword;

use crate::draft::Draft;

/// A value no further from the end of its key is written beside it, as after `" = "`.
const FARTHEST_ADJACENT_VALUE: u32 = 8;
/// Of a value with gaps, a start of this length gives something away, and so does a longer
/// stretch further on.
const SHORTEST_TELLING_START: usize = 4;
const SHORTEST_TELLING_STRETCH: usize = 8;
/// A shorter piece that ends in punctuation is a fixed prefix, such as `sk_live_`.
const SHORTEST_NON_PREFIX: usize = 12;

/// A setting that the text around it says nothing more about.
pub(crate) fn new(
    draft: &Draft<'_>,
    key: Slice<'_>,
    value: Slice<'_>,
    origin: Origin,
) -> (Span, Setting) {
    let value = telling_piece(value);
    let setting = Setting {
        key: without_gaps(key),
        keyword: keyword(&key),
        value: Secret::new(value.map_or("", Slice::as_str)),
        written: None,
        origin,
        commented: draft.nesting.is_commented,
        is_in_note: draft.nesting.is_note,
        overridden: false,
        user: None,
        server: None,
        holder: None,
        sources: value.map(Slice::spans).unwrap_or_default(),
        clause: None,
        used_as: origin.usual_use(),
        is_webhook: false,
        is_scalar: false,
        is_superseded: draft.nesting.is_superseded,
        is_late: draft.nesting.is_late,
    };
    (place(key.span(), setting.sources.first().copied(), origin), setting)
}

fn without_gaps(text: Slice<'_>) -> CompactString {
    if !text.has_gap() {
        return text.as_str().into();
    }
    text.split_at_gaps().into_iter().map(Slice::as_str).collect()
}

/// States a key and its value, without looking into the value.
pub(crate) fn state(draft: &mut Draft<'_>, key: Slice<'_>, value: Slice<'_>, origin: Origin) {
    let (span, setting) = new(draft, key, value, origin);
    draft.state(span, Fact::Setting(setting));
}

/// States a value that its text gives no key, under the name of what it is.
pub(crate) fn state_as(draft: &mut Draft<'_>, name: &str, value: Slice<'_>, origin: Origin) {
    state(draft, Text::derived(name, value.span()).as_slice(), value, origin);
}

pub(crate) fn state_password(draft: &mut Draft<'_>, value: Slice<'_>, origin: Origin) {
    state_as(draft, "Password", value, origin);
}

pub(crate) fn state_detail(draft: &mut Draft<'_>, kind: DetailKind, name: Slice<'_>) {
    if let Some(value) = known_name(name) {
        draft.state(name.span(), Fact::Detail { kind, value });
    }
}

/// A finding points at the key, unless the value is written somewhere else.
fn place(key: Span, value: Option<Span>, origin: Origin) -> Span {
    let Some(value) = value else { return key };
    let distance = value.start.checked_sub(key.end).filter(|_| key.part == value.part);
    let is_adjacent = distance.is_some_and(|distance| distance <= FARTHEST_ADJACENT_VALUE);
    let has_key = key.start < key.end;
    if is_adjacent && has_key && origin != Origin::Variable { key } else { value }
}

/// The value or, if it has gaps, the first piece that gives something away.
fn telling_piece(value: Slice<'_>) -> Option<Slice<'_>> {
    if !value.has_gap() {
        return Some(value);
    }
    let pieces = value.split_at_gaps();
    let shortest =
        |index| if index == 0 { SHORTEST_TELLING_START } else { SHORTEST_TELLING_STRETCH };
    let telling =
        pieces.into_iter().enumerate().find(|(index, piece)| is_telling(piece, shortest(*index)));
    telling.map(|(_, piece)| piece)
}

fn is_telling(piece: &str, shortest: usize) -> bool {
    let is_prefix = piece.ends_with(['_', '-', '.', ':', '/']) && piece.len() < SHORTEST_NON_PREFIX;
    let is_syntax = piece.contains([' ', '=', '/', '"', '\'']);
    piece.len() >= shortest && !is_prefix && !is_syntax
}

#[test]
fn a_value_with_gaps_counts_by_what_it_still_gives_away() {
    let told = |written| {
        telling_piece(crate::testing::text(written).as_slice()).map(|piece| piece.to_string())
    };
    assert_eq!(told("Tq7v░").as_deref(), Some("Tq7v"));
    assert_eq!(told("░Tq7vB2xk9").as_deref(), Some("Tq7vB2xk9"));
    assert_eq!([told("sk_live_░"), told("░2026")], [None, None]);
}
