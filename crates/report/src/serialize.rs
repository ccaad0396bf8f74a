//! Writes JSON that nothing which shows it can act on.

use std::io::{self, Write};

use connlint_model::is_display_control;
use serde::{Serialize, Serializer};

const WRITE_BUFFER: usize = 1 << 16;
/// Every character that [`Inert`] escapes but `#` and `<` has a byte from here up.
const DELETE: u8 = 0x7F;
/// So many bytes are searched for such characters at once.
const STRETCH: usize = 64;

/// An array that is converted while it is written.
pub(crate) struct Each<'a, T, F>(pub &'a [T], pub F);

impl<'a, T, U: Serialize, F: Fn(&'a T) -> U> Serialize for Each<'a, T, F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(&self.1))
    }
}

/// Indented, with a final line end.
pub(crate) fn pretty(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let mut buffered = io::BufWriter::with_capacity(WRITE_BUFFER, Inert(out));
    serde_json::to_writer_pretty(&mut buffered, value)?;
    writeln!(buffered)?;
    buffered.flush()
}

/// On one line.
pub(crate) fn compact(value: &impl Serialize) -> io::Result<String> {
    let mut bytes = Vec::new();
    serde_json::to_writer(Inert(&mut bytes), value)?;
    String::from_utf8(bytes).map_err(io::Error::other)
}

/// Escapes what JSON allows in a string but a terminal, a CI log or a page would act on.
/// These only occur in strings. serde_json writes whole characters at a time, and a buffer in
/// between never splits a write.
struct Inert<W>(W);

impl<W: Write> Inert<W> {
    fn write_escaped(&mut self, text: &str) -> io::Result<()> {
        let bytes = text.as_bytes();
        let mut written = 0;
        for (at, c) in suspects(bytes).filter_map(|at| Some((at, text.get(at..)?.chars().next()?)))
        {
            let opens_log_command = c == '#' && text[..at].ends_with('#');
            if is_display_control(c) || c == '<' || opens_log_command {
                self.0.write_all(&bytes[written..at])?;
                write!(self.0, "\\u{:04x}", u32::from(c))?;
                written = at + c.len_utf8();
            }
        }
        self.0.write_all(&bytes[written..])
    }
}

/// Where a character that needs an escape may start. Most stretches have none, which is told for
/// many bytes at once.
fn suspects(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let stretches = bytes.chunks(STRETCH).zip((0..).step_by(STRETCH));
    let searched = stretches.filter(|(stretch, _)| has_suspect(stretch));
    let places = searched.flat_map(|(stretch, start)| start..start + stretch.len());
    places.filter(move |&at| is_suspect(bytes[at]))
}

/// It does not stop at the first, so that the compiler can test many bytes in one step.
fn has_suspect(stretch: &[u8]) -> bool {
    stretch.iter().fold(false, |any, &byte| any | is_suspect(byte))
}

fn is_suspect(byte: u8) -> bool {
    matches!(byte, b'#' | b'<' | DELETE..)
}

impl<W: Write> Write for Inert<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_escaped(str::from_utf8(bytes).map_err(io::Error::other)?)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[test]
fn text_that_a_terminal_would_act_on_is_escaped_and_parses_back() {
    let name = "ü\u{9B}2J\u{202E}</script>##vso[";
    let written = compact(&name).unwrap();
    assert_eq!(written, "\"ü\\u009b2J\\u202e\\u003c/script>#\\u0023vso[\"");
    assert_eq!(serde_json::from_str::<String>(&written).unwrap(), name);
}
