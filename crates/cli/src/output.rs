//! Writes to standard output and standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use anstream::adapter::strip_bytes;
use anstream::{AutoStream, ColorChoice};
use connlint_model::printable;
use connlint_scan::Error;

const WRITE_BUFFER: usize = 1 << 16;

/// Whether what is written has colour codes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colours {
    None,
    /// They are stripped anywhere else.
    ForTerminal,
}

/// Standard error is the last resort, so a failure to write there is let go.
pub fn complain(kind: &str, message: impl Display) {
    _ = writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string()));
}

/// A reader that closes the pipe has seen all it wants, so that is no error.
pub fn to_stdout(
    colours: Colours,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let stdout = io::stdout();
    let choice = AutoStream::choice(&stdout);
    let result = if colours == Colours::ForTerminal && choice != ColorChoice::Never {
        buffered(AutoStream::new(stdout.lock(), choice), write)
    } else {
        without_colour(stdout.lock(), colours, write)
    };
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.map_err(Error::io(Path::new("standard output"))),
    }
}

pub fn without_colour(
    sink: impl Write,
    colours: Colours,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if colours == Colours::None {
        return buffered(sink, write);
    }
    let mut coloured = Vec::new();
    write(&mut coloured)?;
    buffered(sink, |out| strip_bytes(&coloured).try_for_each(|plain| out.write_all(plain)))
}

fn buffered(
    sink: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(WRITE_BUFFER, sink);
    write(&mut sink)?;
    sink.flush()
}
