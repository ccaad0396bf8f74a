//! What stops a scan before it starts.

use std::path::{Path, PathBuf};
use std::{fs, io};

use connlint_engine::FileError;
use connlint_syntax::encoding;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
    #[error("{0}")]
    Other(String),
}

impl Error {
    pub fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Io { path: path.to_owned(), cause }
    }
}

/// One of connlint's own files, however it was saved, with `\n` for every line end.
pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    let bytes = fs::read(path).map_err(Error::io(path))?;
    Ok(encoding::decode(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
}
