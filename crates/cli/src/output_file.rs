//! A file that is replaced in one step.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use connlint_scan::{Error, check_not_held};

use crate::output::{Colours, without_colour};

const DRAFT_PREFIX: &str = ".connlint-";

pub struct OutputFile(PathBuf);

impl OutputFile {
    pub fn new(path: &Path) -> Result<Self, Error> {
        if path.is_dir() {
            return Err(Error::at(path, "a folder cannot be the output"));
        }
        if !folder(path).is_dir() {
            return Err(Error::at(path, "its folder does not exist"));
        }
        check_not_held(path).map_err(Error::io(path))?;
        // Through a link, the file that it leads to is replaced, and the link stays.
        if path.is_symlink() && path.is_file() {
            return path.canonicalize().map(Self).map_err(Error::io(path));
        }
        Ok(Self(path.to_owned()))
    }

    /// A reader sees the old file or the whole new one, never a part.
    pub fn write(
        &self,
        colours: Colours,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let fill = |file: &File| without_colour(file, colours, write);
        let result = match self.0.metadata() {
            // A device or a pipe cannot be replaced, only written to.
            Ok(existing) if !existing.is_file() => {
                OpenOptions::new().write(true).open(&self.0).and_then(|file| fill(&file))
            }
            existing => self.replace(existing.ok(), fill),
        };
        result.map_err(Error::io(&self.0))
    }

    fn replace(
        &self,
        existing: Option<Metadata>,
        fill: impl FnOnce(&File) -> io::Result<()>,
    ) -> io::Result<()> {
        let create = |path: &Path| File::create_new(path);
        let draft =
            tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(folder(&self.0), create)?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        fill(draft.as_file())?;
        draft.as_file().sync_all()?;
        // The draft's own way to do this takes no path of more than 260 characters on Windows.
        let draft = draft.into_temp_path();
        fs::rename(&draft, &self.0).or_else(|error| check_not_held(&self.0).and(Err(error)))
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
