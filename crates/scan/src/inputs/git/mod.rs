//! The blobs in git's index or history. However many there are, at most four `git` processes run.

mod repository;

use std::collections::HashSet;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use connlint_containers::Source;
use connlint_model::{Location, Skip};
use rayon::iter::ParallelBridge;

use super::Pass;
use crate::Error;
use crate::inspect::Inspector;
use crate::outcome::Outcome;
use repository::Repository;

const SHALLOW: &str = "this is a shallow clone, so older commits were not scanned and a finding \
                       may be older than its commit; run `git fetch --unshallow`";
const RAW_DIFF: [&str; 6] =
    ["--raw", "-z", "--no-abbrev", "--no-renames", "--no-ext-diff", "--no-relative"];

pub(super) fn staged(inspector: &Inspector, paths: &[PathBuf]) -> Result<Pass, Error> {
    let repository = Repository::find(&inspector.project, paths)?;
    let mut diff = repository.git(["diff", "--cached", "--no-color"]);
    diff.args(RAW_DIFF).arg("--").args(&repository.pathspecs);
    let mut changes = Changes::default();
    repository::read_output(diff, |output| changes.read(output, &repository, inspector))?;
    changes.inspect(&repository, inspector)
}

pub(super) fn history(
    inspector: &Inspector,
    paths: &[PathBuf],
    range: Option<&str>,
) -> Result<Pass, Error> {
    let repository = Repository::find(&inspector.project, paths)?;
    let mut list = repository.git(["rev-list", "--reverse", "--topo-order"]);
    match range {
        Some(range) => list.args(["--end-of-options", range, "--"]),
        None => list.arg("--all"),
    };
    let mut changes = Changes { is_history: true, ..Changes::default() };
    repository::run(list, |commits| {
        // With -c, a merge lists only what none of its parents had.
        let mut diff = repository.git(["diff-tree", "--stdin", "-r", "-c", "--root"]);
        diff.args(RAW_DIFF).arg("--").args(&repository.pathspecs).stdin(commits);
        repository::read_output(diff, |output| changes.read(output, &repository, inspector))
    })?;
    if repository.is_shallow {
        changes.pass.notices.push(SHALLOW.into());
    }
    changes.inspect(&repository, inspector)
}

#[derive(Default)]
struct Changes {
    is_history: bool,
    /// Each with its object id.
    blobs: Vec<(String, Location)>,
    pass: Pass,
}

impl Changes {
    /// Raw diff output: `:modes ids status`, then the path; in history, after each commit's id.
    fn read(
        &mut self,
        output: impl BufRead,
        repository: &Repository,
        inspector: &Inspector,
    ) -> io::Result<()> {
        let (mut tokens, mut commit, mut seen) = (output.split(0), None, HashSet::new());
        let Pass { outcome, commits, covered, .. } = &mut self.pass;
        while let Some(token) = tokens.next() {
            let token = String::from_utf8_lossy(&token?).into_owned();
            let parents = token.len() - token.trim_start_matches(':').len();
            if parents == 0 {
                let id: Arc<str> = token.trim().into();
                commits.insert(id.clone(), commits.len());
                commit = Some(id);
                continue;
            }
            let path = tokens.next().ok_or(io::ErrorKind::UnexpectedEof)??;
            let location = Location {
                commit: commit.clone(),
                ..Location::new(repository.display(&String::from_utf8_lossy(&path)))
            };
            let fields: Vec<_> = token[parents..].split(' ').collect();
            let (Some(mode), [.., id, status]) = (fields.get(parents), &fields[..]) else {
                return Err(io::ErrorKind::InvalidData.into());
            };
            if !self.is_history {
                covered.push(location.path.clone());
            }
            if *status == "U" {
                outcome.skip(
                    &location,
                    Skip::unreadable("the file has a merge conflict, so nothing is staged for it"),
                );
            } else if *mode == "000000" {
                continue;
            } else if inspector.excludes(&location) {
                outcome.summary.excluded += 1;
            } else if !mode.starts_with("100") {
                outcome.summary.not_followed += 1;
            } else if !self.is_history || seen.insert((*id).to_owned()) {
                self.blobs.push(((*id).to_owned(), location));
            }
        }
        Ok(())
    }

    fn inspect(self, repository: &Repository, inspector: &Inspector) -> Result<Pass, Error> {
        let Self { blobs, mut pass, .. } = self;
        inspector.progress.members.fetch_add(blobs.len() as u64, Relaxed);
        let mut command = repository.git(["cat-file", "--batch", "--buffer"]);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .map_err(repository::not_started)?;
        let (Some(requests), Some(answers)) = (child.stdin.take(), child.stdout.take()) else {
            unreachable!("both are piped")
        };
        let blobs = &blobs;
        std::thread::scope(|scope| {
            // If git stops reading, the blobs that it never answered for are listed below.
            scope.spawn(move || {
                let mut requests = io::BufWriter::new(requests);
                blobs.iter().try_for_each(|(id, _)| writeln!(requests, "{id}"))
            });
            let mut answers = BufReader::with_capacity(1 << 16, answers);
            let contents =
                blobs.iter().map(move |(_, location)| (location, next_blob(&mut answers)));
            pass.outcome.absorb(Outcome::gather(contents.par_bridge(), |(location, blob), out| {
                out.summary.files += 1;
                match blob {
                    Ok(source) => inspector.inspect(
                        location,
                        source.into(),
                        Some(&repository.git_folder),
                        out,
                    ),
                    Err(skip) => out.skip(location, skip),
                }
            }));
        });
        child.wait().map_err(repository::not_started)?;
        Ok(pass)
    }
}

/// One answer of `cat-file --batch`: `id blob size`, the bytes, and a line end.
fn next_blob(answers: &mut impl BufRead) -> Result<Source, Skip> {
    let mut header = String::new();
    answers.read_line(&mut header)?;
    let size = header.split_whitespace().nth(2).and_then(|size| size.parse().ok());
    let size = size.ok_or(Skip::unreadable(
        "git cannot read the object; in a partial clone, fetch it first",
    ))?;
    let mut bytes = answers.take(size);
    let (source, failure) = Source::spool(Vec::new(), &mut bytes);
    io::copy(&mut bytes, &mut io::sink())?;
    answers.read_exact(&mut [0])?;
    failure.map_or(Ok(source), Err)
}
