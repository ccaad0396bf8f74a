//! Reads git's raw diff format, and notes the blobs that it adds.

use std::collections::HashSet;
use std::io::{self, BufRead, ErrorKind};
use std::sync::Arc;

use connlint_model::{Location, Skip};

use super::blobs::{self, Blob};
use super::repository::{FILE_MODE_START, Repository};
use super::siblings;
use crate::error::Error;
use crate::exports::NamedPayloads;
use crate::inputs::pass::{Commit, Pass};
use crate::inspect::Inspection;
use crate::inspector::Inspector;

/// The options that give the format, whatever the user's configuration says.
pub(super) const RAW_DIFF: [&str; 6] =
    ["--raw", "-z", "--no-abbrev", "--no-renames", "--no-ext-diff", "--no-relative"];

/// Those that give a commit's header.
pub(super) const COMMIT_HEADER: [&str; 2] = ["--format=%H %an", "--encoding=UTF-8"];

const UNMERGED_STATUS: &str = "U";
const DELETED_MODE: &str = "000000";

/// What one path has become.
struct Change<'a> {
    mode: &'a str,
    id: &'a str,
    status: &'a str,
}

impl<'a> Change<'a> {
    /// A colon for each parent, then each parent's mode, the new mode, the ids likewise, and the status.
    fn parse(line: &'a str) -> Option<Self> {
        let fields = line.trim_start_matches(':');
        let parents = line.len() - fields.len();
        let mut from_end = fields.rsplit(' ');
        let status = from_end.next()?;
        let id = from_end.next()?;
        Some(Self { mode: fields.split(' ').nth(parents)?, id, status })
    }
}

pub(super) struct Changes<'a> {
    repository: &'a Repository,
    inspector: &'a Inspector,
    /// In history, the commit whose changes are being read.
    commit: Option<Arc<str>>,
    /// Each id with its path. A name can decide a format, and an ignore or a baseline a path.
    seen: HashSet<(String, String)>,
    blobs: Vec<Blob>,
    pass: &'a mut Pass,
}

impl<'a> Changes<'a> {
    pub fn new(repository: &'a Repository, inspector: &'a Inspector, pass: &'a mut Pass) -> Self {
        Self { repository, inspector, commit: None, seen: HashSet::new(), blobs: Vec::new(), pass }
    }

    /// Each change is followed by its path. In history, a commit's id and author stand before its changes.
    pub fn read(&mut self, output: impl BufRead) -> io::Result<()> {
        let mut tokens = output.split(b'\0');
        while let Some(token) = tokens.next().transpose()? {
            let line = String::from_utf8_lossy(&token);
            let line = line.trim_start();
            if line.starts_with(':') {
                let change = Change::parse(line).ok_or(ErrorKind::InvalidData)?;
                let path = tokens.next().ok_or(ErrorKind::UnexpectedEof)??;
                self.add(&change, &String::from_utf8_lossy(&path));
            } else if !line.is_empty() {
                self.start_commit(line);
            }
        }
        Ok(())
    }

    fn start_commit(&mut self, header: &str) {
        let (id, author) = header.split_once(' ').unwrap_or((header, ""));
        let id = Arc::from(id);
        let commit = Commit { place: self.pass.commits.len(), author: author.to_owned() };
        self.pass.commits.entry(Arc::clone(&id)).or_insert(commit);
        self.commit = Some(id);
    }

    fn add(&mut self, change: &Change<'_>, path: &str) {
        let location = Location {
            commit: self.commit.clone(),
            ..Location::new(self.repository.display(path))
        };
        if self.commit.is_none() {
            self.pass.covered.push(location.path.clone());
        }
        let outcome = &mut self.pass.outcome;
        if change.status == UNMERGED_STATUS {
            outcome.skip(
                &location,
                &Skip::unreadable("the file has a merge conflict, so nothing is staged for it"),
            );
        } else if change.mode == DELETED_MODE {
            // What it held was read in the commit that added it.
        } else if self.inspector.excludes(&location) {
            outcome.summary.excluded += 1;
        } else if !change.mode.starts_with(FILE_MODE_START) {
            outcome.not_followed.push(Location::new(location.path));
        } else if self.seen.insert((change.id.to_owned(), path.to_owned())) {
            self.blobs.push(Blob {
                id: change.id.to_owned(),
                path: path.to_owned(),
                location,
                is_context: false,
            });
        }
    }

    pub fn inspect(self) -> Result<(), Error> {
        let Self { repository, inspector, blobs, pass, .. } = self;
        let first =
            Inspection { git_folder: Some(&repository.git_folder), ..Inspection::new(inspector) };
        pass.outcome.summary.files += blobs.len();
        let mut groups = siblings::groups(repository, inspector, blobs)?;
        let mut outcome = blobs::inspect(repository, first, &groups)?;
        if let Some(payloads) = &NamedPayloads::take_from(&mut outcome) {
            groups.retain(
                |group| matches!(&group[..], [only] if payloads.leads_through(&only.location)),
            );
            outcome.absorb(blobs::inspect(
                repository,
                Inspection { payloads: Some(payloads), ..first },
                &groups,
            )?);
        }
        pass.outcome.absorb(outcome);
        Ok(())
    }
}
