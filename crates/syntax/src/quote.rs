//! Quoting in which the quote itself is written twice, as in connection strings, SQL and M.

/// The index of the first `quote` at or after `from` that is not doubled.
pub(crate) fn closing_quote(text: &str, mut from: usize, quote: u8) -> Option<usize> {
    let bytes = text.as_bytes();
    loop {
        let at = from + memchr::memchr(quote, bytes.get(from..)?)?;
        if bytes.get(at + 1) != Some(&quote) {
            return Some(at);
        }
        from = at + 2;
    }
}
