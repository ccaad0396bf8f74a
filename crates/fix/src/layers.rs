//! Writes other text in the place of what was read, through every layer around it.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::ops::Range;

use connlint_containers::zip;
use connlint_model::{Change, Format, Skip};
use connlint_source::{Charset, Layer, Precision, SizedField, Span, Text, base64};

use crate::formats::{mail_merge, mashup};
use crate::refusals;

/// What becomes of the text at a span.
#[derive(Clone, Copy)]
pub(crate) enum NewText<'a> {
    /// This value, under the span's escapes.
    Value(&'a str),
    /// Nothing. A line that held no more goes too.
    Deleted,
    /// The opposite of the Boolean that is there, spelt alike.
    Off,
}

/// One change to the part that its layers lead to.
#[derive(Clone, Copy)]
pub(crate) struct Splice<'a> {
    pub layers: &'a [Layer],
    pub span: Span,
    pub text: NewText<'a>,
    /// Of that part, where it is known.
    pub format: Option<Format>,
}

/// Makes splices, and notes what else had to change for them.
#[derive(Default)]
pub(crate) struct Rewriter<'a> {
    /// The secrets that caches may repeat.
    pub secrets: Vec<&'a str>,
    pub side_effects: BTreeSet<Change>,
}

/// The splices of one part, by the way that they take from it.
#[derive(Default)]
struct Ways<'a> {
    own_text: Vec<Splice<'a>>,
    members: BTreeMap<&'a str, Vec<Splice<'a>>>,
    payloads: BTreeMap<usize, (Span, Vec<Splice<'a>>)>,
    fields: BTreeMap<usize, Vec<Splice<'a>>>,
    has_queries: bool,
}

/// A range of a text, and what is written in its place.
type Replacement = (Range<usize>, String);

/// `file` with `value` at `span` of the part that `layers` lead to. The error says why that
/// cannot be done.
pub fn rewrite(file: &[u8], layers: &[Layer], span: Span, value: &str) -> Result<Vec<u8>, Skip> {
    let splice = Splice { layers, span, text: NewText::Value(value), format: None };
    Ok(Rewriter::default().apply(file, vec![splice])?)
}

impl Rewriter<'_> {
    /// Goes in through each layer, changes the innermost text, and comes back out.
    pub fn apply(&mut self, bytes: &[u8], splices: Vec<Splice<'_>>) -> io::Result<Vec<u8>> {
        let mut ways = Ways::sort(splices)?;
        if !ways.members.is_empty() {
            let names: Vec<_> = ways.members.keys().copied().collect();
            return zip::edit_members(bytes, &names, |name, member| {
                self.apply(member, ways.members.remove(name).unwrap_or_default()).map(Some)
            });
        }
        if ways.fields.is_empty() {
            return self.edit_text(bytes, ways);
        }
        let mut edited = bytes.to_vec();
        // A field's new length moves those after it.
        for (offset, splices) in ways.fields.into_iter().rev() {
            let field = SizedField { offset };
            let content = self.apply(field.decode(&edited).map_err(|_| damaged())?, splices)?;
            edited = field.encode(&edited, &content).ok_or_else(damaged)?;
        }
        if ways.has_queries {
            edited = mashup::reseal(&edited, &self.secrets, &mut self.side_effects)
                .ok_or_else(damaged)?;
        }
        Ok(edited)
    }

    /// In the charset that the text had.
    fn edit_text(&mut self, bytes: &[u8], ways: Ways<'_>) -> io::Result<Vec<u8>> {
        let charset = Charset::detect(bytes);
        let text = charset.decode(bytes).text;
        let own = ways.own_text.iter().map(|splice| splice.replacement(&text));
        let mut replacements = own.collect::<io::Result<Vec<_>>>()?;
        for (span, splices) in ways.payloads.into_values() {
            replacements.extend(self.edit_payload(&text, span, splices)?);
        }
        let mut changed = replaced(&text, replacements)?;
        if ways.own_text.iter().any(|splice| splice.format == Some(Format::MailMerge)) {
            changed = mail_merge::with_short_copy(&text, changed);
        }
        let survives_encoding = charset.encode(bytes, &text).is_some_and(|again| again == bytes);
        let saved = charset.encode(bytes, &changed).filter(|_| survives_encoding);
        // A code page is guessed from the text, so other text may be taken for another one.
        let saved = saved.filter(|saved| Charset::detect(saved).decode(saved).text == changed);
        saved.ok_or_else(|| Skip::unreadable("its encoding cannot be written back exactly").into())
    }

    /// Each connection of an older workbook repeats the same payload, and only the first is read.
    fn edit_payload(
        &mut self,
        text: &str,
        span: Span,
        splices: Vec<Splice<'_>>,
    ) -> io::Result<Vec<Replacement>> {
        let Precision::Exact(escapes) = span.precision else { return Err(damaged()) };
        let written = text.get(span.range()).ok_or_else(damaged)?;
        let decoded = base64::decode(&Text::unescape(written, escapes));
        if !decoded.is_whole {
            return Err(damaged());
        }
        // No escape that base64 is found under would touch its digits, or end at one.
        let encoded = base64::encode(&self.apply(&decoded.bytes, splices)?);
        let repeats = text.match_indices(written);
        Ok(repeats.map(|(at, _)| (at..at + written.len(), encoded.clone())).collect())
    }
}

impl<'a> Ways<'a> {
    fn sort(splices: Vec<Splice<'a>>) -> Result<Self, Skip> {
        let mut ways = Self::default();
        for splice in splices {
            refusals::check_layers(splice.layers)?;
            let Some((layer, layers)) = splice.layers.split_first() else {
                ways.own_text.push(splice);
                continue;
            };
            ways.has_queries |= matches!(layer, Layer::MashupQueries(_));
            let way = match layer {
                Layer::ZipMember(name) => ways.members.entry(name).or_default(),
                Layer::Base64(span) => {
                    &mut ways.payloads.entry(span.range().start).or_insert((*span, Vec::new())).1
                }
                Layer::Sized(field) | Layer::MashupQueries(field) => {
                    ways.fields.entry(field.offset).or_default()
                }
                Layer::CompoundStream(_) | Layer::ModelBackup | Layer::VbaProject => continue,
            };
            way.push(Splice { layers, ..splice });
        }
        Ok(ways)
    }
}

impl Splice<'_> {
    fn replacement(&self, text: &str) -> io::Result<Replacement> {
        let Precision::Exact(escapes) = self.span.precision else {
            return Err(Skip::unreadable(refusals::NOT_EXACT).into());
        };
        let range = self.span.range();
        let old = text.get(range.clone()).ok_or_else(damaged)?;
        let value = match self.text {
            NewText::Value(value) => value,
            NewText::Deleted => return Ok((with_emptied_line(text, range), String::new())),
            NewText::Off => switched_off(old),
        };
        let unspellable = || Skip::unreadable("the new value cannot be written there");
        Ok((range, escapes.encode(value).ok_or_else(unspellable)?))
    }
}

fn switched_off(on: &str) -> &'static str {
    match on {
        "1" => "0",
        "true" => "false",
        _ if on.eq_ignore_ascii_case("yes") => "no",
        _ => "False",
    }
}

/// The range with its line end, if it is a whole line.
fn with_emptied_line(text: &str, range: Range<usize>) -> Range<usize> {
    let starts_line = text[..range.start].ends_with(['\r', '\n']);
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| text[range.end..].starts_with(end));
    range.start..range.end + line_end.filter(|_| starts_line).map_or(0, str::len)
}

/// A literal that two findings share comes twice, and two deleted neighbours share a separator.
fn replaced(text: &str, mut replacements: Vec<Replacement>) -> io::Result<String> {
    replacements.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
    let mut changed = String::new();
    let mut copied = 0;
    for (range, new) in replacements {
        if range.start >= copied {
            changed.extend([&text[copied..range.start], &new]);
        } else if range.end > copied && !new.is_empty() {
            return Err(Skip::unreadable("two edits overlap").into());
        }
        copied = copied.max(range.end);
    }
    Ok(changed + &text[copied..])
}

fn damaged() -> io::Error {
    Skip::unreadable("the file is damaged").into()
}

#[cfg(test)]
mod tests {
    use connlint_source::{Escape, PartId};

    use super::*;

    #[test]
    fn a_value_goes_back_through_its_escape_its_field_and_each_copy_of_its_base64() {
        let wrap = |inner: &[u8]| {
            let field = [&(inner.len() as u32).to_le_bytes(), inner, b"end"].concat();
            format!("<a>{}</a>", base64::encode(&field))
        };
        let one = wrap(b"k='old'");
        let encoded = Text::of_part(&one, PartId(0)).slice(3..one.len() - 4).span();
        let layers = [Layer::Base64(encoded), Layer::Sized(SizedField { offset: 0 })];
        let value =
            Text::of_part("k='old'", PartId(1)).slice(3..6).decode(Escape::DoubledApostrophe);
        let rewritten =
            rewrite(one.repeat(2).as_bytes(), &layers, value.span(), "it's new").unwrap();
        assert_eq!(rewritten, wrap(b"k='it''s new'").repeat(2).as_bytes());
    }

    #[test]
    fn a_derived_span_and_a_value_that_cannot_be_spelt_are_refused() {
        let bare = Text::of_part("old", PartId(0)).as_slice().decode(Escape::Bare).span();
        assert_eq!(rewrite(b"old", &[], bare, "new").unwrap(), b"new");
        assert!(rewrite(b"old", &[], bare, "a;b").is_err());
        assert!(rewrite(b"old", &[], bare.at_start(), "new").is_err());
    }

    #[test]
    fn deletions_may_overlap_and_other_edits_only_lie_within_one() {
        let edit = |range: Range<usize>, new: &str| (range, new.to_owned());
        let edits =
            vec![edit(3..6, ""), edit(1..4, ""), edit(2..3, "x"), edit(7..8, "y"), edit(7..8, "y")];
        assert_eq!(replaced("012345678", edits).unwrap(), "06y8");
        assert!(replaced("0123", vec![edit(0..2, ""), edit(1..3, "x")]).is_err());
    }
}
