//! The inside of a start tag.

pub(super) fn name_length(text: &str) -> usize {
    let in_name =
        |b: &u8| b.is_ascii_alphanumeric() || matches!(b, b'_' | b':' | b'-' | b'.' | 0x80..);
    text.bytes().take_while(in_name).count()
}

pub(super) enum End {
    Open,
    SelfClosing,
    /// The text ends inside the tag.
    CutOff,
    /// Another `<` comes first, so this one was text.
    NotATag,
}

/// Yields names and raw values, from just after the element's name to the end of the tag.
pub(super) struct Attributes<'a> {
    pub(super) rest: &'a str,
    pub(super) end: End,
}

impl<'a> Attributes<'a> {
    pub(super) fn new(rest: &'a str) -> Self {
        Self { rest, end: End::CutOff }
    }

    fn finish(&mut self, end: End, length: usize) -> Option<(&'a str, &'a str)> {
        (self.end, self.rest) = (end, &self.rest[length..]);
        None
    }
}

impl<'a> Iterator for Attributes<'a> {
    type Item = (&'a str, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let length = name_length(self.rest);
            match self.rest.as_bytes() {
                [] => return None,
                [b'>', ..] => return self.finish(End::Open, 1),
                [b'/', b'>', ..] => return self.finish(End::SelfClosing, 2),
                [b'<', ..] => return self.finish(End::NotATag, 0),
                _ if length == 0 => {
                    self.rest = &self.rest[1..];
                    continue;
                }
                _ => {}
            }
            let name;
            (name, self.rest) = self.rest.split_at(length);
            let Some(rest) = self.rest.trim_ascii_start().strip_prefix('=') else { continue };
            let rest = rest.trim_ascii_start();
            let Some(&quote @ (b'"' | b'\'')) = rest.as_bytes().first() else {
                let mut end =
                    rest.bytes().take_while(|&b| b > b' ' && b != b'>' && b != b'<').count();
                end -= usize::from(rest[..end].ends_with('/') && rest[end..].starts_with('>'));
                self.rest = &rest[end..];
                return Some((name, &rest[..end]));
            };
            let end = memchr::memchr(quote, &rest.as_bytes()[1..]).map_or(rest.len(), |at| at + 1);
            let value = &rest[1..end];
            if memchr::memchr(b'<', value.as_bytes()).is_some() && value.contains("</") {
                return self.finish(End::NotATag, 0);
            }
            self.rest = &rest[rest.len().min(end + 1)..];
            return Some((name, value));
        }
    }
}
