//! Writes another value in the place of one that was read, through every layer around it.
//!
//! It works on bytes in memory, and no command writes them to a scanned file.
//!
//! This crate is internal to connlint and promises no stable API.

use std::io;

use connlint_containers::{compound, zip};
use connlint_model::Skip;
use connlint_source::{Charset, Layer, Precision, Span, Text, base64};

/// `file` with `value` at `span` of the part that `layers` lead to. Nothing else that a reader
/// sees has changed. The error says why that cannot be promised.
pub fn rewrite(file: &[u8], layers: &[Layer], span: Span, value: &str) -> Result<Vec<u8>, Skip> {
    let Precision::Exact(escapes) = span.precision else {
        return Err(Skip::unreadable("the value is not written in one piece"));
    };
    let written =
        escapes.encode(value).ok_or(Skip::unreadable("the new value cannot be written there"))?;
    Ok(edit_part(file, layers, &|part| splice(part, span, &written))?)
}

type Edit<'a> = &'a dyn Fn(&[u8]) -> io::Result<Vec<u8>>;

/// Goes in through each layer, has `edit` change the innermost bytes, and comes back out.
fn edit_part(outer: &[u8], layers: &[Layer], edit: Edit<'_>) -> io::Result<Vec<u8>> {
    let Some((layer, deeper)) = layers.split_first() else { return edit(outer) };
    let edit_inner = |inner: &[u8]| edit_part(inner, deeper, edit);
    match layer {
        Layer::ZipMember(name) => zip::edit_member(outer, name, edit_inner),
        Layer::CompoundStream(path) => compound::edit_stream(outer, path, edit_inner),
        Layer::ModelBackup => Err(Skip::unreadable("a data model cannot be edited").into()),
        Layer::VbaProject => Err(Skip::unreadable("a VBA project cannot be edited").into()),
        Layer::Base64(span) => edit_base64(outer, *span, &edit_inner),
        Layer::Sized(field) => {
            let inner = edit_inner(field.decode(outer).map_err(|_| damaged())?)?;
            field.encode(outer, &inner).ok_or_else(damaged)
        }
    }
}

fn edit_base64(outer: &[u8], span: Span, edit: Edit<'_>) -> io::Result<Vec<u8>> {
    let Precision::Exact(escapes) = span.precision else { return Err(damaged()) };
    let text = Charset::detect(outer).decode(outer).text;
    let written = text.get(span.range()).ok_or_else(damaged)?;
    let decoded = base64::decode(&Text::unescape(written, escapes));
    if !decoded.is_whole {
        return Err(damaged());
    }
    // No escape that base64 is found under would touch its digits, or end at one.
    splice(outer, span, &base64::encode(&edit(&decoded.bytes)?))
}

/// The text in `bytes` with `written` at `span`, in the charset that it had.
fn splice(bytes: &[u8], span: Span, written: &str) -> io::Result<Vec<u8>> {
    let charset = Charset::detect(bytes);
    let text = charset.decode(bytes).text;
    let before = text.get(..span.start as usize).ok_or_else(damaged)?;
    let after = text.get(span.end as usize..).ok_or_else(damaged)?;
    let changed = [before, written, after].concat();

    let survives_encoding = charset.encode(bytes, &text).is_some_and(|again| again == bytes);
    let saved = charset.encode(bytes, &changed).filter(|_| survives_encoding);
    // A code page is guessed from the text, so other text may be taken for another one.
    let saved = saved.filter(|saved| Charset::detect(saved).decode(saved).text == changed);
    saved.ok_or_else(|| Skip::unreadable("the file's encoding cannot hold the new text").into())
}

fn damaged() -> io::Error {
    Skip::unreadable("the file is damaged, or is not the one that was read").into()
}

#[cfg(test)]
mod tests {
    use connlint_source::{Escape, PartId, SizedField};

    use super::*;

    #[test]
    fn a_value_goes_back_through_its_escape_its_field_and_its_base64() {
        let wrap = |inner: &[u8]| {
            let field = [&(inner.len() as u32).to_le_bytes(), inner, b"end"].concat();
            format!("<a>{}</a>", base64::encode(&field))
        };
        let file = wrap(b"k='old'");
        let encoded = Text::of_part(&file, PartId(0)).slice(3..file.len() - 4).span();
        let layers = [Layer::Base64(encoded), Layer::Sized(SizedField { offset: 0 })];
        let value =
            Text::of_part("k='old'", PartId(1)).slice(3..6).decode(Escape::DoubledApostrophe);
        let rewritten = rewrite(file.as_bytes(), &layers, value.span(), "it's new").unwrap();
        assert_eq!(rewritten, wrap(b"k='it''s new'").as_bytes());
    }

    #[test]
    fn a_derived_span_and_a_value_that_cannot_be_spelt_are_refused() {
        let bare = Text::of_part("old", PartId(0)).as_slice().decode(Escape::Bare).span();
        assert_eq!(rewrite(b"old", &[], bare, "new").unwrap(), b"new");
        assert!(rewrite(b"old", &[], bare, "a;b").is_err());
        assert!(rewrite(b"old", &[], bare.at_start(), "new").is_err());
    }
}
