//! Writes to standard output, standard error and report files.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anstream::adapter::strip_bytes;
use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;
use connlint_model::printable;
use connlint_scan::{Error, is_scanned_format};

/// Standard error is the last resort, so a failure to write there is let go.
pub fn complain(kind: &str, message: impl Display) {
    _ = writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string()));
}

/// A reader that closes the pipe has seen all it wants, so that is no error.
pub fn to_stdout(
    is_coloured: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let stdout = io::stdout();
    let choice = if is_coloured { AutoStream::choice(&stdout) } else { ColorChoice::AlwaysAnsi };
    let result = if choice == ColorChoice::Never {
        buffered(stdout.lock(), true, write)
    } else {
        buffered(AutoStream::new(stdout.lock(), choice), false, write)
    };
    result.or_else(|error| {
        if error.kind() == ErrorKind::BrokenPipe {
            Ok(())
        } else {
            Err(Error::io(Path::new("standard output"))(error))
        }
    })
}

fn buffered(
    sink: impl Write,
    strips_colour: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    if strips_colour {
        let mut coloured = Vec::new();
        write(&mut coloured)?;
        strip_bytes(&coloured).try_for_each(|plain| sink.write_all(plain))?;
    } else {
        write(&mut sink)?;
    }
    sink.flush()
}

/// A report file, checked before the scan so that a mistake does not cost one.
pub struct OutputFile(PathBuf);

impl OutputFile {
    pub fn new(path: PathBuf, inputs: &[PathBuf]) -> Result<Self, Error> {
        let refuse = |problem| Err(Error::Other(format!("{}: {problem}", path.display())));
        let real = path.canonicalize().ok();
        let is_input = |input: &PathBuf| {
            input.file_name() == path.file_name() && input.canonicalize().ok() == real
        };
        if path.is_dir() {
            return refuse("a folder cannot be the output");
        } else if is_scanned_format(&path) || (real.is_some() && inputs.iter().any(is_input)) {
            return refuse("connlint never writes over a file that it scans");
        } else if !folder(&path).is_dir() {
            return refuse("its folder does not exist");
        }
        // Through a link, the file that it leads to is replaced, and the link stays.
        Ok(Self(real.filter(|_| path.is_symlink() && path.is_file()).unwrap_or(path)))
    }

    /// A reader sees the old file or the whole new one, never a part.
    pub fn write(
        &self,
        strips_colour: bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let existing = self.0.metadata().ok();
        let attempt = || {
            // A device or a pipe cannot be replaced, only written to.
            if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
                return buffered(
                    std::fs::OpenOptions::new().write(true).open(&self.0)?,
                    strips_colour,
                    write,
                );
            }
            let create = |path: &Path| std::fs::File::create_new(path);
            let draft =
                tempfile::Builder::new().prefix(".connlint-").make_in(folder(&self.0), create)?;
            existing
                .iter()
                .try_for_each(|metadata| draft.as_file().set_permissions(metadata.permissions()))?;
            buffered(draft.as_file(), strips_colour, write)?;
            draft.as_file().sync_all()?;
            draft.persist(&self.0).map(drop).map_err(|failure| failure.error)
        };
        attempt().map_err(Error::io(&self.0))
    }
}

/// Each file with the format that its extension names.
pub fn report_files<F: ValueEnum>(
    paths: Vec<PathBuf>,
    inputs: &[PathBuf],
    extensions: &str,
) -> Result<Vec<(OutputFile, F)>, Error> {
    let file = |path: PathBuf| match F::from_str(
        &path.extension().unwrap_or_default().to_string_lossy(),
        true,
    ) {
        Ok(format) => Ok((OutputFile::new(path, inputs)?, format)),
        Err(_) => Err(Error::Other(format!(
            "{}: the extension must name a format: {extensions}",
            path.display()
        ))),
    };
    paths.into_iter().map(file).collect()
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
