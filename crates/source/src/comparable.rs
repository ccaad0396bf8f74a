//! Makes names comparable. Most are short and in ASCII, and then need no allocation.

use compact_str::CompactString;

/// As [`str::to_lowercase`] gives it.
pub fn lower_case(text: &str) -> CompactString {
    if !text.is_ascii() {
        return text.to_lowercase().into();
    }
    let mut lower = CompactString::new(text);
    lower.make_ascii_lowercase();
    lower
}

/// Only the letters and digits, of any script.
pub fn alphanumerics(text: &str) -> CompactString {
    text.split(|c: char| !c.is_alphanumeric()).collect()
}

#[test]
fn other_scripts_are_made_comparable_too() {
    assert_eq!(["User ID", "Пароль Ω"].map(lower_case), ["user id", "пароль ω"]);
    assert_eq!(alphanumerics("_a-1 • я"), "a1я");
}
