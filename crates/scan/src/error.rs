//! What stops a scan before it starts.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, io};

use connlint_engine::FileError;
use connlint_source::charset;

/// A mistake in how connlint was called or set up. What is wrong with a scanned file is a skip.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// At one place in a configuration, rule file, baseline or key file.
    #[error(transparent)]
    File(#[from] FileError),
    /// The system refused a path.
    #[error("{}: {cause}", path.display())]
    Io {
        /// As it was given.
        path: PathBuf,
        /// The system's words.
        cause: io::Error,
    },
    /// Anything else, as a whole sentence.
    #[error("{0}")]
    Other(String),
}

impl Error {
    /// For `map_err`: names the path that an I/O error is about.
    pub fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Io { path: path.to_owned(), cause }
    }

    /// What is wrong with a path as a whole.
    pub fn at(path: &Path, problem: impl Display) -> Self {
        Self::Other(format!("{}: {problem}", path.display()))
    }
}

/// One of connlint's own files, however it was saved, with `\n` for every line end.
pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    let bytes = fs::read(path).map_err(Error::io(path))?;
    Ok(charset::decode(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
}
