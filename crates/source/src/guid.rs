//! The usual way to write a GUID.

/// The digits in each group.
const GROUPS: [usize; 5] = [8, 4, 4, 4, 12];

/// Whether the text is one, without braces.
pub fn is_guid(text: &str) -> bool {
    let is_hexadecimal = text.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-');
    is_hexadecimal && text.split('-').map(str::len).eq(GROUPS)
}
