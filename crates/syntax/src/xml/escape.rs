//! XML's escapes, and the `_xHHHH_` that Office adds on top.

use std::ops::Range;

use crate::Text;
use crate::text::utf16_escape;

/// Resolves references and CDATA sections, and drops comments and NUL.
pub(super) fn unescape(source: &Text, range: Range<usize>) -> Text {
    if memchr::memchr3(b'&', b'<', 0, source[range.clone()].as_bytes()).is_none() {
        return source.slice(range);
    }
    let mut in_cdata = false;
    let mut comments_close = true;
    let read = |rest: &str, out: &mut String| match rest.as_bytes()[0] {
        0 => Some(1),
        b']' if in_cdata && rest.starts_with("]]>") => {
            in_cdata = false;
            Some(3)
        }
        _ if in_cdata => None,
        b'&' => reference(rest, out),
        b'<' if rest.starts_with("<![CDATA[") => {
            in_cdata = true;
            Some(9)
        }
        b'<' if comments_close && rest.starts_with("<!--") => {
            let end = rest.find("-->");
            comments_close = end.is_some();
            end.map(|end| end + 3)
        }
        _ => None,
    };
    source.unescape(range, |c| matches!(c, '&' | '<' | ']' | '\0'), read)
}

fn reference(rest: &str, out: &mut String) -> Option<usize> {
    let end = rest.bytes().take(12).position(|byte| byte == b';')?;
    let name = &rest[1..end];
    match name.strip_prefix('#') {
        Some(number) => out.push(char::from_u32(match number.strip_prefix(['x', 'X']) {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => number.parse().ok()?,
        })?),
        None => out.push_str(quick_xml::escape::resolve_xml_entity(name)?),
    }
    Some(end + 1)
}

/// ECMA-376's ST_Xstring, in one pass, so that `_x005F_` protects the underscore after it.
pub fn unescape_xstring(text: &Text) -> Text {
    text.unescape(0..text.len(), |c| c == '_', |rest, out| utf16_escape(rest, ("_x", "_"), out))
}

#[test]
fn an_escaped_underscore_starts_no_escape() {
    let text = Text::new("a_x000d__x005F_x0041__xD83D__xDE00_", 0);
    assert_eq!(unescape_xstring(&text).as_str(), "a\r_x0041_😀");
}
